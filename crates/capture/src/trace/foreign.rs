//! Forms that are known but not read, each with what to do instead.

use std::path::Path;

use crate::error::{Result, refuse};

struct Form {
    /// Any one of these near the start of the file shows the form.
    marks: &'static [&'static str],
    /// These show it only if the file could not be read.
    extensions: &'static [&'static str],
    advice: &'static str,
}

const fn form(
    marks: &'static [&'static str],
    extensions: &'static [&'static str],
    advice: &'static str,
) -> Form {
    Form {
        marks,
        extensions,
        advice,
    }
}

#[rustfmt::skip]
const FORMS: [Form; 14] = [
    form(&["GHDLwave"], &["ghw"],
        "GHDL's GHW format: simulate again with `--vcd=FILE` or `--fst=FILE`"),
    form(&[], &["wlf", "fsdb", "vpd", "wdb", "lxt", "lxt2", "vzt"],
        "a simulator's own format: dump it or convert it as VCD"),
    form(&["<SALEAE>"], &[],
        "Saleae's binary export: export the raw data as CSV"),
    form(&["Data save2"], &["logicdata"],
        "a .logicdata session of Saleae Logic 1: open it there, and export the data as CSV or VCD"),
    form(&["Data[Hex]", "Data[Dec]", "Data[Bin]"], &[],
        "Saleae Logic 1's export with all channels in one number: export one column for each channel"),
    form(&["Id,Time[ns],"], &[],
        "the export of DSView's decoder: export the capture itself as VCD or CSV"),
    form(&["m:s.ms.us", "Total Phase Data Center", "Module,Read/Write,Master/Slave"], &["tdc"],
        "a Total Phase log, which has no export of SCL and SDA: \
         record the lines with a logic analyser as VCD or CSV, or write its transfers as a scenario"),
    form(&["  0  1  2  3  4  5  6  7  8  9  a  b", "0,8  1,9  2,a"], &[],
        "the output of i2cdump or i2cdetect, which shows no traffic: \
         record the bus with a logic analyser as VCD or CSV, or write its values as a scenario"),
    form(&["# tracer:", "_write: i2c-", "_read: i2c-", "_result: i2c-"], &[],
        "a Linux ftrace log, which has no export of SCL and SDA: \
         record the lines with a logic analyser as VCD or CSV, or write its transfers as a scenario"),
    form(&["i2c-1: Start", "i2c-1: Address", "i2c-1: Data", "Address/Data: ", "Address/data: "], &[],
        "the output of sigrok's decoder: replay the .sr file that it came from"),
    form(&["\nAcquisition with "], &[],
        "one of sigrok's text displays: export with `-O srzip`, `-O vcd` or `-O csv`"),
    form(&[":WFM#", ":WFMP"], &["wfm", "isf", "trc", "psdata"],
        "an oscilloscope's own format: save both channels in one CSV file"),
    form(&[], &["xls", "xlsx", "ods"],
        "a spreadsheet: save it as CSV"),
    form(&[], &["xz", "bz2", "zst", "7z", "rar", "tar"],
        "packed in a way that is not read: unpack it first"),
];

/// Refuses a file that begins as one of the forms does.
pub(super) fn refuse_by_contents(start: &[u8]) -> Result {
    let start = String::from_utf8_lossy(&start[..start.len().min(4096)]);
    refuse_if(|form| form.marks.iter().any(|mark| start.contains(mark)))
}

pub(super) fn refuse_by_extension(path: &Path) -> Result {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    refuse_if(|form| form.extensions.iter().any(|&it| extension == it))
}

fn refuse_if(fits: impl Fn(&&Form) -> bool) -> Result {
    match FORMS.iter().find(fits) {
        Some(form) => refuse!("this is {}", form.advice),
        None => Ok(()),
    }
}

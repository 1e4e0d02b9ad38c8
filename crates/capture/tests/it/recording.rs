//! A logic analyser's view of a bus, written out in each format.

use std::io::{Cursor, Write};
use std::process::Command;

use zip::write::SimpleFileOptions;

pub const NAMES: [&str; 3] = ["SCL", "SDA", "VB"];

#[derive(Clone, Debug)]
pub struct Recording {
    /// Nanoseconds, and the levels of [`NAMES`].
    pub rows: Vec<(u64, [bool; 3])>,
    pub now: u64,
    pub low: u64,
    pub high: u64,
    pub hold: u64,
    /// Set-up and hold of START, set-up of STOP.
    pub condition: u64,
    pub free: u64,
}

impl Recording {
    /// An idle bus with Fast-mode timing, on a grid of 250 ns.
    pub fn new() -> Self {
        Self {
            rows: vec![(0, [true, true, false])],
            now: 5000,
            low: 1500,
            high: 1000,
            hold: 250,
            condition: 1000,
            free: 2000,
        }
    }

    /// The real chip: a write of CONTRAST, a transfer with another target, and a read.
    pub fn usual() -> Self {
        let mut bus = Self::new();
        bus.words("S DC+ 03+ 20+ P S A0+ 55+ P S DC+ 03+ S DD+ 20+ 80- P");
        bus
    }

    pub fn set(&mut self, channel: usize, level: bool, then: u64) -> &mut Self {
        let mut levels = self.rows.last().unwrap().1;
        if std::mem::replace(&mut levels[channel], level) != level {
            self.rows.pop_if(|row| row.0 == self.now);
            self.rows.push((self.now, levels));
        }
        self.now += then;
        self
    }

    fn clock(&mut self, level: bool, high: u64) -> &mut Self {
        let (hold, rest) = (self.hold, self.low - self.hold);
        self.set(0, false, hold)
            .set(1, level, rest)
            .set(0, true, high)
    }

    fn bits(&mut self, bits: &str) -> &mut Self {
        let high = self.high;
        bits.chars()
            .fold(self, |bus, bit| bus.clock(bit == '1', high))
    }

    /// `S`, `P`, a byte in hexadecimal with `+` for ack or `-` for nack, or `b` and bits.
    pub fn words(&mut self, words: &str) -> &mut Self {
        let mut is_idle = true;
        for word in words.split_whitespace() {
            let (condition, free) = (self.condition, self.free);
            match word.split_at(word.len() - 1) {
                ("", "S") if is_idle => self.set(1, false, condition),
                ("", "S") => self.clock(true, condition).set(1, false, condition),
                ("", "P") => self.clock(false, condition).set(1, true, free),
                (byte, answer @ ("+" | "-")) => {
                    let byte = u8::from_str_radix(byte, 16).unwrap();
                    self.bits(&format!("{byte:08b}{}", u8::from(answer == "-")))
                }
                _ => self.bits(word.strip_prefix('b').unwrap()),
            };
            is_idle = word == "P";
        }
        self
    }

    pub fn vcd(&self) -> String {
        let mut text = "$timescale 1 ns $end\n$scope module la $end\n".to_owned();
        for (code, name) in "!\"%".chars().zip(NAMES) {
            text += &format!("$var wire 1 {code} {name} $end\n");
        }
        text += "$upscope $end\n$enddefinitions $end\n";
        for (time, levels) in &self.rows {
            let [scl, sda, other] = levels.map(u8::from);
            text += &format!("#{time}\n{scl}!\n{sda}\"\n{other}%\n");
        }
        text + &format!("#{}\n", self.now)
    }

    /// `time` writes nanoseconds as a cell.
    pub fn csv_with(&self, header: &str, separator: &str, time: impl Fn(u64) -> String) -> String {
        let end = (self.now, self.rows.last().unwrap().1);
        let rows = self.rows.iter().chain([&end]).map(|(ns, levels)| {
            let levels = levels.map(|level| u8::from(level).to_string());
            format!("{}{separator}{}\n", time(*ns), levels.join(separator))
        });
        format!("{header}\n{}", String::from_iter(rows))
    }

    pub fn csv(&self) -> String {
        self.csv_with("Time [s],SCL,SDA,VB", ",", seconds)
    }

    /// At 4 MHz, with the channels in the last of `size` bytes, in parts of `part` bytes.
    pub fn sr(&self, size: usize, part: usize) -> Vec<u8> {
        let mut samples = Vec::new();
        for time in (0..self.now).step_by(250) {
            let levels = self.rows[self.rows.partition_point(|row| row.0 <= time) - 1].1;
            // The other bytes are channels that never rest.
            samples.extend((1..size).map(|_| (time / 250) as u8));
            samples.push((0..3).map(|bit| u8::from(levels[bit]) << bit).sum());
        }
        let probes = NAMES.iter().enumerate();
        let probes = probes.map(|(bit, name)| format!("probe{}={name}\n", size * 8 - 7 + bit));
        let metadata = format!(
            "[global]\n\n[device 1]\ncapturefile=logic-1\nsamplerate=4 MHz\n{}unitsize={size}\n",
            String::from_iter(probes)
        );
        let parts = samples.chunks(part).enumerate();
        let parts = parts.map(|(index, bytes)| (format!("logic-1-{}", index + 1), bytes));
        zipped(
            [("metadata".into(), metadata.as_bytes())]
                .into_iter()
                .chain(parts),
        )
    }
}

pub fn seconds(ns: u64) -> String {
    format!("{}.{:09}", ns / 1_000_000_000, ns % 1_000_000_000)
}

pub fn zipped<'a>(members: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn gzipped(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

/// Each way in which `vcd2fst` packs a file.
pub const PACKINGS: [&str; 4] = ["--fourpack", "--fastpack", "--zlibpack", "--compress"];

pub fn fst(vcd: &str, packing: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.vcd"), vcd).unwrap();
    let mut command = Command::new("vcd2fst");
    command
        .args([packing, "in.vcd", "out.fst"])
        .current_dir(&folder);
    assert!(command.output().expect("vcd2fst").status.success());
    std::fs::read(folder.path().join("out.fst")).unwrap()
}

//! The VCD reader against an independent one: GTKWave's, by way of `vcd2fst` and `fst-reader`.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use super::{Femtos, Tap, Trace, Word};

/// The names of the logic variables, and each change of their lowest 32 bits.
fn changes(path: &Path) -> (Vec<String>, Vec<(Femtos, Vec<Word>)>) {
    let trace = Trace::open(path).unwrap();
    let (mut names, mut taps) = (Vec::new(), Vec::new());
    let hierarchy = &trace.header.hierarchy;
    for variable in hierarchy.variables.iter().filter(|it| it.width > 0) {
        names.push(hierarchy.full_name(variable));
        taps.push(Tap {
            signal: variable.signal,
            from: 0,
            width: variable.width.min(32) as usize,
            to: 64 * taps.len(),
        });
    }
    let mut changes = Vec::new();
    let mut keep = |time, words: &[Word]| {
        changes.push((time, words.to_vec()));
        Ok(true)
    };
    trace.stream(&taps, taps.len(), &mut keep).unwrap();
    changes.dedup_by(|later, earlier| later.1 == earlier.1);
    (names, changes)
}

fn assert_same_as_fst(vcd: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let fst = folder.path().join("dump.fst");
    let converted = Command::new("vcd2fst").arg(vcd).arg(&fst).output();
    assert!(converted.expect("vcd2fst").status.success());
    let (ours, theirs) = (changes(vcd), changes(&fst));
    assert!(ours.1.len() > 2, "{}", vcd.display());
    assert_eq!(ours.0, theirs.0, "{}", vcd.display());
    assert!(ours.1 == theirs.1, "{}", vcd.display());
}

#[test]
fn short_vectors_long_codes_and_aliases() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dump.vcd");
    let text = "$timescale 10 ps $end\n$scope module a $end\n$var wire 4 ! v [3:0] $end\n\
                $var wire 1 \" s $end\n$scope module b $end\n$var wire 4 ! w [3:0] $end\n\
                $var real 64 # r $end\n$upscope $end\n$upscope $end\n$enddefinitions $end\n\
                #0\n$dumpvars\nbx !\nz\"\nr0.5 #\n$end\n#3\nb1 !\n#4\nbz1 !\n1\"\n#9\nb0x !\n#10\nb1101 !\n";
    std::fs::write(&path, text.replace('"', "(long)")).unwrap();
    assert_same_as_fst(&path);
    let (_, changes) = changes(&path);
    let (high, unknown) = (0b1111, 0b1110);
    assert_eq!(
        (changes[2].0, changes[2].1[0]),
        (40_000, Word { high, unknown })
    );
}

#[test]
fn other_tools_dialects() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/vcd-dialects");
    let Ok(entries) = folder.read_dir() else {
        // Unlike eprintln!, this shows in a test that passes.
        _ = writeln!(
            std::io::stderr(),
            "skipped: there is no {}",
            folder.display()
        );
        return;
    };
    let paths = entries.map(|entry| entry.unwrap().path());
    let dumps: Vec<_> = paths
        .filter(|it| it.extension() == Some("vcd".as_ref()))
        .collect();
    assert_eq!(dumps.len(), 9);
    for path in dumps {
        if path.ends_with("migen_fractional_time_stamp.vcd") {
            // `vcd2fst` drops the fraction.
            assert_eq!(changes(&path).1[1].0, 3_200_000);
        } else {
            assert_same_as_fst(&path);
        }
    }
}

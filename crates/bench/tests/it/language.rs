use lm12xx_bench::{Bench, Lockstep, Scenario, Span, Step, Time, parse_number, parse_time, text};
use proptest::prelude::*;

use crate::common::{scenario, seeded};

const EVERY_STEP: &str = "chip lm1229\nseed 7
i2c 400kHz low 1.3us high 600ns setup 100ns condition 600ns free 1.3us
i2c 100kHz lead 300ns\ni2c 0.1MHz hold 0ns
write CONTRAST 1 2\nwrite 0x30\nread C 2 expect 0x40 any\nread current\nread STATUS expect 0x02/0x0F
other 0x50 read 1 2\nstart\naddress write ack\nsend HPOS\nrecv nack\nrecv 0x10 ack\nbits 10_1 expect 1x0\nstop
clear\nbus 1 0\nset freq1_i float after 7 cycles\nglitch scl 50ns\nglitch xray_i 1us after 1.5 cycles\nreset
noise hsync_i 1us every 50us\nnoise hsync_i off
hsync 31.468kHz negative width 2us jitter 20ns delay 1us equalising\nhsync 15.734kHz equalising always
hsync skip 2\nhsync off\nvsync 59.94Hz\nvsync off\nflyback 2us width 3us\nflyback off\nvflyback 1us
wait 2µs\nwait 1.5 lines\nwait until hlock_o 1 within 2 fields\nexpect hsize_o 0x40 for 1ms\nexpect sda 1
expect frequency hdrive_o 31.4kHz within 0.5%\nexpect duty !hdrive_o 50% within 2% over 9 lines
expect phase hflyback_i from !hsync_i -12.5% within 4 cycles\nexpect jitter hdrive_o from hsync_i within 3 cycles
expect period hdrive_o 382 cycles within 12.5%\nexpect width vblank_o 20 lines within 1 line\n";

fn error(text: &str) -> String {
    Scenario::parse(text).unwrap_err().to_string()
}

#[test]
fn every_step_prints_as_text_that_parses_back() {
    for text in [
        EVERY_STEP,
        "chip lm1262\nsandcastle on\nsandcastle on clamp 1us\nsandcastle off",
    ] {
        let first = scenario(text);
        let again = scenario(&first.to_string());
        assert_eq!(
            (again.chip, again.seed, &again.steps),
            (first.chip, first.seed, &first.steps)
        );
        assert_eq!(
            again.line_of(2),
            Scenario::new(first.chip, 0, first.steps).line_of(2)
        );
    }
}

#[test]
fn numbers_take_every_form_and_refuse_the_ambiguous() {
    for word in [
        "0x40",
        "0X40",
        "40h",
        "40H",
        "8'h40",
        "8'd64",
        "'b100_0000",
        "0b0100_0000",
        "64",
    ] {
        assert_eq!(parse_number(word), Ok(64), "{word}");
    }
    assert_eq!((parse_number("0"), parse_number("0Bh")), (Ok(0), Ok(11)));
    for word in ["03", "7F", "0B", "0b2", "00", "1e3"] {
        assert!(
            parse_number(word).unwrap_err().contains("ambiguous"),
            "{word}"
        );
    }
    for word in [
        "",
        "0x",
        "-1",
        "0x+1",
        "4'h40",
        "1.5",
        "8'q1",
        "99999999999999999999",
        "'é",
    ] {
        assert!(parse_number(word).is_err(), "{word}");
    }
}

#[test]
fn times_are_exact_in_every_unit() {
    for word in [
        "2us",
        "2 µs",
        "2μs",
        "2US",
        "2000ns",
        "0.002ms",
        ".000002s",
        "24 cycles",
    ] {
        assert_eq!(parse_time(word), Ok(Time::from_us(2)), "{word}");
    }
}

#[test]
fn a_table_gives_each_row_to_its_names() {
    let table = "chip lm1262\nfor x in 7\nfor at value\n| 1 2\n| 3 $x\nwrite $at $value\nend\nend";
    let expected = scenario("chip lm1262\nwrite 1 2\nwrite 3 7");
    assert_eq!(scenario(table).steps, expected.steps);
    for (block, cause) in [
        ("for a b\n| 1\nstop\nend", "2 names, but this row has 1"),
        ("for a b\nstop\nend", "neither `in` nor a `|` row"),
        ("for a b\n| 1 2\nend", "has no steps"),
        ("for a b\n| 1 2\nstop\n| 3 4\nend", "straight after"),
        ("for a in 1\n| 2\nstop\nend", "straight after"),
        ("for a b in 1 2\nstop\nend", "a block is"),
    ] {
        let message = error(&format!("chip lm1262\n{block}"));
        assert!(message.contains(cause), "{block}: {message}");
    }
}

#[test]
fn blocks_are_written_out_with_their_source_lines() {
    let both =
        Scenario::parse("chip lm1262 LM1229\nfor v in 1 2\nrepeat 2\nwrite RESET $V\nend\nend")
            .unwrap();
    for (scenario, pointer) in both.iter().zip([0x0F, 0x0C]) {
        assert_eq!(
            scenario.steps,
            [1, 1, 2, 2].map(|v| Step::Write {
                pointer,
                data: vec![v]
            })
        );
        assert_eq!(scenario.line_of(3), 4);
    }
}

#[test]
fn errors_give_line_and_cause() {
    assert!(error("write 1").starts_with("line 1: a scenario starts with"));
    assert_eq!(
        error("chip lm1263"),
        "line 1: unknown chip `lm1263`: did you mean `lm1262`?"
    );
    for (step, cause) in [
        ("wriet 1", "did you mean `write`?"),
        ("write CONTRST 1", "did you mean `CONTRAST`?"),
        ("write HPOS 1", "unknown lm1262 register"),
        ("write 3 256", "too large for a byte"),
        ("read 3 2 expect 1", "the count is 2, but `expect` lists 1"),
        ("read 3 expect", "lists no bytes"),
        ("expect contrast_o 0x80", "too large for contrast_o"),
        ("expect contrast_o any", "checks nothing"),
        ("expect hdrive_o 1", "unknown lm1262 port"),
        ("expect duty blank_o 1us within 1% over 1ms", "wrong unit"),
        ("set sda_i 0", "does not drive the bus"),
        ("set clk_i 0", "the bench drives clk_i"),
        ("wait 5", "needs a unit"),
        ("wait 1,5ms", "decimal comma"),
        ("wait -1us", "cannot be negative"),
        ("wait 1 line", "lines have no length here"),
        ("wait 601s", "past the limit of 600s"),
        (
            "wait 99999999999999999999999999999999999999999s",
            "past the limit",
        ),
        ("i2c 0Hz", "not a rate"),
        ("i2c 400kHz hold 2us", "longer than SCL's low time"),
        ("hsync 31kHz width 40us", "must fit"),
        ("flyback 2us", "that needs `chip lm1229`"),
        ("stop now", "unexpected `now`"),
        ("repeat 2", "has no `end`"),
        ("end", "without `repeat`"),
        ("write $x", "no enclosing `for`"),
        ("chip lm1229", "one `chip` line"),
    ] {
        let message = error(&format!("chip lm1262\n\n{step}\n"));
        assert!(
            message.starts_with("line 3: ") && message.contains(cause),
            "{step}: {message}"
        );
    }
}

#[test]
fn size_and_nesting_are_refused_before_anything_is_written_out() {
    let nested = |depth, count| {
        format!(
            "chip lm1262\n{}stop\n{}",
            format!("repeat {count}\n").repeat(depth),
            "end\n".repeat(depth)
        )
    };
    assert_eq!(scenario(&nested(8, 2)).steps.len(), 256);
    assert!(error(&nested(9, 2)).contains("nest past the limit of 8"));
    assert!(error(&nested(8, 1000)).contains("past the limit of 8000000 words"));
    assert!(error(&nested(1, u64::MAX)).contains("past the limit"));
    assert!(
        error(&format!("chip lm1262\nbits {}", "1".repeat(2 << 20)))
            .contains("longer than the limit")
    );
}

#[test]
fn a_file_as_editors_save_it_gives_the_same_steps() {
    let clean = "chip lm1262\nwrite CONTRAST 0x20 1\nwait 2µs # déjà\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{clean}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\u{a0}").into_bytes(),
        clean.replace(' ', ";\t").into_bytes(),
        clean.to_uppercase().into_bytes(),
        format!("{clean}\u{1a}").into_bytes(),
    ] {
        assert_eq!(
            scenario(&text::decode(&bytes).unwrap()),
            scenario(clean),
            "{bytes:?}"
        );
    }
    assert_eq!(
        text::decode(b"\xFF\xFE\0\0c\0\0\0"),
        Err(text::NotText::Utf32)
    );
    assert_eq!(text::decode(b"PK\x03\x04\0\0"), Err(text::NotText::Binary));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_bytes_make_the_parser_panic(bytes: Vec<u8>, line in "\\PC{0,30}", keyword in "(wait|write|bits|i2c|set|expect|repeat) ") {
        let errors = [text::decode(&bytes).unwrap_or_default().into_owned(), format!("chip lm1262\n{keyword}{line}")]
            .map(|text| Scenario::parse(&text).err());
        prop_assert!(errors.iter().flatten().all(|error| !error.cause.is_empty()));
    }

    #[test]
    fn a_step_with_one_word_changed_is_refused_or_prints_back_and_plays(
        line in prop::sample::select(EVERY_STEP.lines().skip(2).collect::<Vec<_>>()),
        place: prop::sample::Index,
        word in prop::sample::select([EVERY_STEP.split_whitespace().collect(), vec!["", "0", "0ns", "1ps", "600s", "12MHz", "1Hz"]].concat()),
    ) {
        let mut words: Vec<_> = line.split(' ').collect();
        *place.get_mut(&mut words) = word;
        if let Ok(mut parsed) = Scenario::parse(&format!("chip lm1229\n{}\nwrite 0 0\nwait 50us", words.join(" "))) {
            let parsed = parsed.remove(0);
            prop_assert_eq!(&scenario(&parsed.to_string()).steps, &parsed.steps);
            let longest = parsed.duration().unwrap();
            if longest < Time::from_ms(5) {
                let outcome = Bench::new(Lockstep::model_only(parsed.chip), ()).play(&parsed);
                prop_assert!(outcome.cycles <= longest.cycle() + 40);
            }
        }
    }

    #[test]
    fn any_time_prints_exactly(ps in 0..1u64 << 48, cycles in 0..1000u64) {
        let wait = Step::Wait(Span::Time(Time::from_ps(ps) + Time::from_cycles(cycles)));
        let chip = lm12xx_model::Chip::Lm1269;
        prop_assert_eq!(scenario(&format!("chip lm1269\n{}", wait.display(chip))).steps, [wait]);
    }
}

//! Measurement between true edges, and the fine core's front end.

use lm12xx_bench::{Bench, Lockstep, Observer, Progress, Sample};
use lm12xx_model::{Chip, Flag, Outputs, Part, Pin, Port};

use crate::common::{Faulty, on_model, scenario};

fn complaint(text: &str) -> Option<String> {
    on_model(text, ())
        .failure
        .map(|failure| failure.to_string())
}

#[test]
fn rounding_to_the_clock_does_not_hide_jitter() {
    // A line of 480p is 381⅓ clocks, so edges on the clock take three places against it: 55.6 ns
    // from first to last, and 22.7 ns rms.
    let jitter = |bound| {
        complaint(&format!(
            "chip lm1229\nvideo 480p\nwrite HPOS 0x80 0x88\nwait 400 lines
             expect jitter hdrive_o from hsync_i within {bound} over 100 lines"
        ))
    };
    assert_eq!((jitter("56ns"), jitter("23ns rms")), (None, None));
    for bound in ["55ns", "22ns rms"] {
        let message = jitter(bound).unwrap();
        assert!(message.contains(" ns peak to peak and 22."), "{message}");
    }
}

#[test]
fn edges_between_clocks_keep_their_times() {
    let text = "chip lm1269\nfor t in 1010ns 3010ns 5010ns\nglitch clamp_i 333ns after $t\nend
        for t in 1040ns 3040ns 5040ns\nglitch hflyback_i 1us after $t\nend\n";
    for expectation in [
        "phase hflyback_i from clamp_i 30ns",
        "phase clamp_i from hflyback_i -30ns",
        "phase blank_o from clamp_o 30ns",
        "width clamp_o 333ns",
    ] {
        assert_eq!(
            complaint(&format!("{text}expect {expectation} within 0ns over 6us")),
            None
        );
    }
}

#[test]
fn the_phase_from_video_is_from_its_line_starts() {
    // Vertical sync is as periodic as the line starts, whatever pulses stand on them.
    for sync in ["xor", "and", "missing 4", "composite missing 4 at 260"] {
        let text = format!(
            "chip lm1229\nvideo 240p {sync}\nexpect phase !vsync_i from hsync_i 0ns within 1ns"
        );
        assert_eq!(complaint(&text), None, "{sync}");
    }
}

#[test]
fn a_slipping_phase_has_no_mean_but_a_missing_pulse_is_no_slip() {
    let phase = |steps| {
        complaint(&format!(
            "chip lm1229\nhsync 20kHz\n{steps}\nexpect phase vsync_i from hsync_i 0ns within 1us over 200 lines"
        ))
    };
    assert!(phase("vsync 15.7kHz").unwrap().contains("not steady"));
    assert_eq!(phase("vsync 20kHz\nhsync skip 3"), None);
}

/// Each run of cycles with one level of `pin` and one value of `fine`, from the first edge on.
fn stamps(steps: &str, pin: Pin, fine: Pin) -> Vec<(u64, u8, u8)> {
    struct Stamps(Pin, Pin, Vec<(u64, u8, u8)>);
    impl Observer for Stamps {
        fn sample(&mut self, sample: &Sample) -> Progress {
            let now = (sample.inputs.get(self.0), sample.inputs.get(self.1));
            if self
                .2
                .last()
                .map_or(now.0 == 1, |&(_, level, fine)| (level, fine) != now)
            {
                self.2.push((sample.cycle - 12, now.0, now.1));
            }
            Ok(())
        }
    }
    let mut stamps = Stamps(pin, fine, Vec::new());
    on_model(&format!("chip lm1229-fine\n{steps}"), &mut stamps);
    stamps.2
}

#[test]
fn the_front_end_stamps_an_edge_for_one_cycle() {
    for (pin, fine) in [
        (Pin::HSync, Pin::HSyncFine),
        (Pin::HFlyback, Pin::HFlybackFine),
    ] {
        let pulse = |setup: &str| {
            stamps(
                &format!("{setup}\nglitch {} 990ns after 10ns", pin.name()),
                pin,
                fine,
            )
        };
        // The rise is 56.3 steps of 1/64 before cycle 1, and the fall is just on cycle 12.
        for (setup, rise) in [("", 56), ("phases 16", 56), ("phases 4", 48)] {
            let found = pulse(setup);
            assert_eq!((found[0], found[2]), ((1, 1, rise), (12, 0, 0)), "{setup}");
            assert_eq!((found[1].0, found[3].0), (2, 13), "{setup}");
        }
        assert!(pulse("phases 16").iter().all(|(.., fine)| fine % 4 == 0));
        let forced = format!("set {} 7", fine.name());
        assert_eq!(pulse(&forced), [(1, 1, 7), (12, 0, 7)]);
        assert_eq!(pulse(&format!("{forced}\nphases 64"))[0], (1, 1, 56));
    }
}

#[test]
fn the_drive_is_put_out_late_and_the_stage_answers_that_edge() {
    // The drive rises with `vblank_o`, and asks for 27/64 clock more.
    let late = |cycle: u64, _| {
        let mut outputs = Outputs::default();
        for flag in [Flag::HDrive, Flag::VBlank] {
            outputs.set(flag.port(), (cycle % 100 >= 50).into());
        }
        outputs.set(Port::HDRIVE_FINE, 27);
        outputs
    };
    for (phases, delay) in [(64, "35.156ns"), (16, "31.25ns")] {
        let text = format!(
            "chip lm1229-fine\nphases {phases}\nflyback 1us
             expect phase hdrive_o from vblank_o {delay} within 1ps over 50us
             expect phase hflyback_i from hdrive_o 1us within 0ns over 50us"
        );
        let pair = Lockstep::rtl_only(Part::LM1229_FINE, Faulty::new(Chip::Lm1229, late));
        assert_eq!(Bench::new(pair, ()).play(&scenario(&text)).failure, None);
    }
}

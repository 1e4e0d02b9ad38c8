use lm12xx_bench::TransferLog;
use lm12xx_model::Chip;

use crate::common::on_model;

fn listing(steps: &str) -> Vec<String> {
    let mut log = TransferLog::default();
    assert_eq!(
        on_model(&format!("chip lm1262\n{steps}"), &mut log).failure,
        None
    );
    log.transfers
        .iter()
        .map(|transfer| transfer.display(Chip::Lm1262).to_string())
        .collect()
}

#[test]
fn transfers_read_the_same_at_every_timing_corner() {
    for timing in [
        "",
        "hold 0ns",
        "setup 0ns",
        "lead 300ns",
        "\nnoise scl 50ns every 1us",
        "\nnoise sda 50ns every 1us",
    ] {
        assert_eq!(
            listing(&format!(
                "i2c 400kHz {timing}\nwrite DAC4 0x55 0x0A\nread current\nother 0x50 write 0xAA"
            )),
            [
                "START 0x6E write @DAC4 DAC4=0x55 OFFSET=0x0A STOP",
                "START 0x6E read GLOBAL=0x00 nack STOP",
                "START 0x50 write 0xAA STOP",
            ],
            "{timing}"
        );
    }
}

#[test]
fn register_names_follow_incr_and_both_resets() {
    let names = listing(
        "write INCREMENT 1 0 0\nwrite RESET 1 0 0\nwrite INCREMENT 1\nreset\nread current 2",
    );
    assert_eq!(
        names[0],
        "START 0x6E write @INCREMENT INCREMENT=0x01 VBL=0x00 VBL=0x00 STOP"
    );
    assert_eq!(
        names[1],
        "START 0x6E write @RESET RESET=0x01 RESET=0x00 0x10=0x00 STOP"
    );
    assert_eq!(
        names[3],
        "START 0x6E read RED_GAIN=0x60 BLUE_GAIN=0x60 nack STOP"
    );
}

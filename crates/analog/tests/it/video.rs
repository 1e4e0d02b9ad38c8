//! What the datasheets' text says of the video path and the DACs.

use lm12xx_model::Chip::{self, *};

use crate::part::{BLACK, Part, WHITE, assert_near};

#[test]
fn each_gain_and_dac_reaches_only_its_own_pin() {
    for chip in Chip::ALL {
        let part = Part::at_reset(chip);
        for (index, (gain, dac)) in [
            ("red_gain_o", "dac1_o"),
            ("green_gain_o", "dac2_o"),
            ("blue_gain_o", "dac3_o"),
        ]
        .into_iter()
        .enumerate()
        {
            let raised = part.set(gain, 0x7F).set(dac, 0xFF);
            for pin in 0..3 {
                assert_eq!(
                    raised.swings(WHITE, None)[pin] > part.swings(WHITE, None)[pin],
                    pin == index
                );
                assert_eq!(raised.dacs()[pin] > part.dacs()[pin], pin == index);
            }
        }
    }
}

#[test]
fn osd_passes_through_gain_but_not_contrast_or_abl() {
    for chip in Chip::ALL {
        let full = Part::at_full_gain(chip);
        assert_eq!(
            full.set("contrast_o", 0).abl(0.0).osd_swing(),
            full.osd_swing()
        );
        assert_near(
            full.gains(0).osd_swing() / full.osd_swing(),
            full.gains(0).swing() / full.swing(),
        );
    }
}

#[test]
fn osd_only_leaves_the_osd_and_drops_the_video() {
    for chip in [Lm1262, Lm1229] {
        let part = Part::at_reset(chip);
        assert_eq!(part.set("osd_only_o", 1).swing(), 0.0);
        assert_eq!(part.set("osd_only_o", 1).osd_swing(), part.osd_swing());
    }
}

#[test]
fn blanking_and_power_save_stop_the_osd_too() {
    for chip in Chip::ALL {
        let part = Part::at_reset(chip);
        assert_eq!(part.set("blank_o", 1).osd_swing(), 0.0);
        assert_eq!(
            part.set("power_save_o", 1)
                .video()
                .output(WHITE, Some(WHITE)),
            [0.0; 3]
        );
    }
}

#[test]
fn transparency_is_free_of_contrast_and_only_behind_a_digital_osd() {
    let opaque = Part::at_full_gain(Lm1229).set("osd_trans_o", 0x7F);
    let clear = opaque.set("osd_trans_en_o", 1);
    let behind = |part: Part| part.swings(WHITE, Some(BLACK))[0];
    assert_eq!(behind(opaque), 0.0);
    assert_near(behind(clear.set("contrast_o", 0)), opaque.swing());
    assert_eq!(behind(clear.set("osd_analog_o", 1)), 0.0);
    assert_eq!(behind(clear.set("osd_only_o", 1)), 0.0);
    let red = Some([0.7, 0.0, 0.0]);
    assert_eq!(clear.swings(WHITE, red), opaque.swings(WHITE, red));
}

#[test]
fn only_an_analog_osd_has_shades_and_aux() {
    let digital = Part::at_reset(Lm1229);
    let analog = digital.set("osd_analog_o", 1);
    let shade = |part: Part| part.swings(BLACK, Some([0.525; 3]))[0] / part.osd_swing();
    assert_near(shade(digital), 1.0);
    assert_near(shade(analog), 0.75);
    assert_eq!(digital.set("osd_aux_o", 1).osd_swing(), digital.osd_swing());
    assert!(analog.set("osd_aux_o", 1).osd_swing() > analog.osd_swing());
}

#[test]
fn brightness_tracks_each_channels_gain() {
    let part = Part::at_full_gain(Lm1229).set("red_gain_o", 0x20);
    let lifted = part.set("brightness_o", 0).video().output(BLACK, None);
    let [red, green, _] = part.swings(WHITE, None);
    assert_near(
        (lifted[0] - part.black()) / (lifted[1] - part.black()),
        red / green,
    );
}

#[test]
fn half_of_dac4_mixes_into_the_others_even_with_its_pin_off() {
    let part = Part::at_reset(Lm1262)
        .set("dac_half_o", 1)
        .set("dac4_o", 0xFF);
    assert_near(part.dacs()[3].unwrap(), 4.2);
    assert_near(part.dac1(0), 0.5);
    let mixed = part.set("dac_mix_o", 1).set("dac4_oe_o", 0);
    assert_eq!(mixed.dacs()[3], None);
    assert_near(mixed.dac1(0), 0.5 + (4.2 - 0.5) / 2.0);
    assert_near(mixed.set("dac_half_o", 0).dac1(0xFF), 5.0);
    assert_eq!(Part::at_reset(Lm1229).dacs()[3], None);
}

//! Ways to say several steps in fewer.

use lm12xx_bench::{Span, Step};
use lm12xx_model::Part;

/// Gives a count of leading steps, and fewer steps that do much the same.
pub(super) type Rule = fn(Part, &[Step]) -> Option<(usize, Vec<Step>)>;

/// A transfer that is spelt out byte by byte, as one `write` or `read`.
pub(super) fn transfer(part: Part, steps: &[Step]) -> Option<(usize, Vec<Step>)> {
    let [Step::Start, Step::Send { byte, .. }, rest @ ..] = steps else {
        return None;
    };
    if byte >> 1 != part.address() {
        return None;
    }
    let (bytes, whole) = if byte & 1 == 1 {
        let is_byte = |step: &&Step| matches!(step, Step::Recv { .. });
        let count = rest.iter().take_while(is_byte).count();
        let read = Step::Read {
            pointer: None,
            count: count.max(1),
            expect: Vec::new(),
        };
        (count, read)
    } else {
        let sent = rest.iter().map_while(|step| match step {
            Step::Send { byte, .. } => Some(*byte),
            _ => None,
        });
        let sent: Vec<_> = sent.collect();
        let (&pointer, data) = sent.split_first()?;
        let data = data.to_vec();
        (sent.len(), Step::Write { pointer, data })
    };
    let stop = usize::from(rest.get(bytes) == Some(&Step::Stop));
    Some((2 + bytes + stop, vec![whole]))
}

/// A read that goes on from where a transfer left the pointer, as one read.
pub(super) fn reads(_: Part, steps: &[Step]) -> Option<(usize, Vec<Step>)> {
    let [
        first,
        Step::Read {
            pointer: None,
            count,
            ..
        },
        ..,
    ] = steps
    else {
        return None;
    };
    let (pointer, count) = match first {
        Step::Write { pointer, data } if data.is_empty() => (Some(*pointer), *count),
        Step::Read {
            pointer,
            count: before,
            ..
        } => (*pointer, before + count),
        _ => return None,
    };
    let expect = Vec::new();
    Some((
        2,
        vec![Step::Read {
            pointer,
            count,
            expect,
        }],
    ))
}

/// Bytes as one row of bits, and a pin's timed changes as one step.
pub(super) fn tightly(_: Part, steps: &[Step]) -> Option<(usize, Vec<Step>)> {
    match steps {
        [
            Step::Wait(Span::Time(first)),
            Step::Set {
                pin,
                value,
                after: None,
            },
            Step::Wait(Span::Time(second)),
            ..,
        ] => {
            let (pin, value, after) = (*pin, *value, Some(*first));
            let set = Step::Set { pin, value, after };
            Some((3, vec![set, super::wait(*first + *second)]))
        }
        [first, second, ..] => {
            let (bits, expect) = ([bits(first)?, bits(second)?].concat(), Vec::new());
            Some((2, vec![Step::Bits { bits, expect }]))
        }
        _ => None,
    }
}

fn bits(step: &Step) -> Option<Vec<bool>> {
    let nine = |byte: u8, ack: bool| (0..8).map(move |bit| byte << bit >= 0x80).chain([!ack]);
    match step {
        Step::Send { byte, .. } => Some(nine(*byte, false).collect()),
        Step::Recv { ack, .. } => Some(nine(0xFF, *ack).collect()),
        Step::Bits { bits, .. } => Some(bits.clone()),
        _ => None,
    }
}

//! The gates of each Verilog operator, against Rust's arithmetic.

use lm12xx_synth::{Gate, Net, Netlist};

use crate::core::read;

/// Of `a` (8 bits) and `b` (5 bits), with `sa` and `sb` as their signed views.
type Meaning = fn(a: i64, b: i64, sa: i64, sb: i64) -> i64;

#[rustfmt::skip]
const EXPRESSIONS: &[(&str, Meaning)] = &[
    ("a + b", |a, b, _, _| a + b),
    ("sa + sb", |_, _, a, b| a + b),
    ("sa + b", |a, b, _, _| a + b),
    ("b - a", |a, b, _, _| b - a),
    ("-sb", |_, _, _, b| -b),
    ("~b", |_, b, _, _| !b),
    ("a * b", |a, b, _, _| a * b),
    ("sa * sb", |_, _, a, b| a * b),
    ("a / {b[1:0], 1'b1}", |a, b, _, _| a / (b % 4 * 2 + 1)),
    ("sa & sb", |_, _, a, b| a & b),
    ("a | b", |a, b, _, _| a | b),
    ("{a[3:0] ^ b[3:0], a[3:0] ~^ b[4:1]}", |a, b, _, _| (a ^ b) << 4 | !(a ^ b >> 1) & 15),
    ("{&b, |b, ^a, ~^a, !b, a && b, a[1:0] || b[1:0]}", |a, b, _, _| {
        let odd = a.count_ones() % 2 == 1;
        bits(&[b == 31, b != 0, odd, !odd, b == 0, a != 0 && b != 0, (a | b) % 4 != 0])
    }),
    ("{a < b, a <= b, a > b, a >= b, a == b, a != b, a === b, a !== b}", |a, b, _, _| compare(a, b)),
    ("{sa < sb, sa <= sb, sa > sb, sa >= sb, sa == sb, sa != sb, sa === sb, sa !== sb}",
        |_, _, a, b| compare(a, b)),
    ("a << b", |a, b, _, _| a << b),
    ("sb <<< a[2:0]", |a, _, _, b| b << (a % 8)),
    ("a >> b", |a, b, _, _| a >> b),
    ("sb >> a[2:0]", |a, _, _, b| (b & 255) >> (a % 8)),
    ("sa >>> b", |_, b, a, _| a >> b),
    ("a >>> b", |a, b, _, _| a >> b),
    ("a[b[1:0] * 2 +: 2]", |a, b, _, _| a >> (b % 4 * 2) & 3),
    ("a[$signed(b[1:0]) + 4 -: 3]", |a, b, _, _| a >> ((b % 4) ^ 2) & 7),
    ("a; y[b[2:0]] = b[4]", |a, b, _, _| a & !(1 << (b % 8)) | (b >> 4) << (b % 8)),
    ("a; y[$signed(b[2:0]) +: 2] = 0", |a, b, _, _| a & !(3 << ((b % 8) ^ 4) >> 4)),
];

fn bits(flags: &[bool]) -> i64 {
    flags
        .iter()
        .fold(0, |all, &flag| all << 1 | i64::from(flag))
}

fn compare(a: i64, b: i64) -> i64 {
    bits(&[a < b, a <= b, a > b, a >= b, a == b, a != b, a == b, a != b])
}

/// `dac1_o` while the register `state` holds a value and every x is `unknown`.
fn evaluate(netlist: &Netlist, state: i64, unknown: bool) -> i64 {
    let mut values = Vec::new();
    let of = |values: &[bool], net: Net| values[net.index()] != net.is_inverted();
    for (index, &gate) in netlist.gates.iter().enumerate() {
        let bit = netlist.name(Net::of(index)).strip_prefix("state[");
        values.push(match (gate, bit.and_then(|bit| bit.strip_suffix(']'))) {
            (Gate::Flop(_), Some(bit)) => state >> bit.parse::<u32>().unwrap() & 1 == 1,
            (Gate::And(a, b), _) => of(&values, a) && of(&values, b),
            (Gate::Xor(a, b), _) => of(&values, a) != of(&values, b),
            (Gate::Mux { select, low, high }, _) => {
                of(&values, [low, high][usize::from(of(&values, select))])
            }
            _ => gate == Gate::Unknown && unknown,
        });
    }
    let output = netlist.output("dac1_o").iter().rev();
    bits(&Vec::from_iter(output.map(|&net| of(&values, net))))
}

#[test]
#[ignore = "a campaign of the sign-off"]
fn every_operator_computes_what_verilog_says() {
    let arm = |(index, (text, _))| format!("{index}: begin y = {text}; end ");
    let arms = EXPRESSIONS.iter().copied().enumerate().map(arm);
    let logic = format!(
        "reg [17:0] state; `FLOP(state, 0, {{state, data}}) wire [7:0] a = state[7:0]; \
         wire [4:0] b = state[12:8]; wire signed [7:0] sa = a; wire signed [4:0] sb = b; \
         reg [7:0] y; always @* case (state[17:13]) {} default: y = 0; endcase assign dac1_o = y;",
        String::from_iter(arms)
    );
    let netlist = read(&[("dac1_o", &logic)]).unwrap();
    for (index, (text, meaning)) in (0..).zip(EXPRESSIONS) {
        for a in [0, 1, 5, 0x1F, 0x6A, 0x7F, 0x80, 0xB3, 0xF0, 0xFF] {
            for b in 0..32 {
                let wanted = meaning(a, b, (a ^ 0x80) - 0x80, (b ^ 16) - 16) & 0xFF;
                let found = evaluate(&netlist, index << 13 | b << 8 | a, (a + b) % 2 == 1);
                assert_eq!(found, wanted, "{text} with a = {a}, b = {b}");
            }
        }
    }
}

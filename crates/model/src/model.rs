//! The whole core: its blocks, the order in which they are clocked, and its outputs.

use crate::{
    Chip, Core, Flag, Inputs, Outputs, Pin,
    bus::Bus,
    deflection::Deflection,
    fields::{lm1229, lm1262},
    register_file::RegisterFile,
    retrace::Retrace,
    sync::Synchroniser,
    target::Target,
};

/// The golden model of one chip's digital core. Clock it through [`Core`].
///
/// ```
/// use lm12xx_model::{Chip, Core, Flag, Inputs, Model, Pin};
///
/// let mut model = Model::new(Chip::Lm1269);
/// model.run(Inputs::IDLE, 100);
/// assert_eq!(model.register(0x03), 0x60);
///
/// // A low supply blanks in its third cycle, and `run` stops there.
/// assert_eq!(model.run(Inputs::IDLE.with(Pin::SupplyOk, 0), 100), 3);
/// assert!(model.outputs().flag(Flag::Blank));
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    chip: Chip,
    /// The inputs in the last cycle simulated.
    pins: Inputs,
    outputs: Outputs,
    sync: Synchroniser,
    bus: Bus,
    pub(crate) target: Target,
    pub(crate) registers: RegisterFile,
    /// LM1262 only.
    pub(crate) retrace: Retrace,
    /// LM1229 only.
    pub(crate) spot_killer: bool,
    /// LM1229 only.
    pub(crate) deflection: Deflection,
}

impl Model {
    /// A core that has just seen `rst_ni` low.
    pub fn new(chip: Chip) -> Self {
        let mut model = Self {
            chip,
            pins: Inputs::IDLE.with(Pin::ResetN, 0),
            outputs: Outputs::default(),
            sync: Synchroniser::RESET,
            bus: Bus::RESET,
            target: Target::new(chip.address()),
            registers: RegisterFile::new(chip),
            retrace: Retrace::RESET,
            spot_killer: false,
            deflection: Deflection::RESET,
        };
        model.outputs = model.settle(chip);
        model
    }

    /// The chip that this models.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// What a read of `address` would give now. It leaves the pointer alone.
    pub fn register(&self, address: u8) -> u8 {
        self.registers.read(address)
    }

    /// As [`Core::run`], but also stops after a cycle in which a [probe](Self::probes) changed.
    pub fn run_probed(&mut self, inputs: Inputs, limit: u64) -> u64 {
        let before = self.probe_values();
        self.run_until(inputs, limit, |model| model.probe_values() != before)
    }

    #[inline(always)]
    fn run_until(&mut self, inputs: Inputs, limit: u64, stop: impl Fn(&Self) -> bool) -> u64 {
        if !inputs.is_high(Pin::ResetN) {
            return self.hold_in_reset(inputs, limit, stop);
        }
        // Each chip gets a loop of its own, free of the others' blocks.
        match self.chip {
            Chip::Lm1262 => self.run_as(Chip::Lm1262, inputs, limit, stop),
            Chip::Lm1269 => self.run_as(Chip::Lm1269, inputs, limit, stop),
            Chip::Lm1229 => self.run_as(Chip::Lm1229, inputs, limit, stop),
        }
    }

    #[cold]
    fn hold_in_reset(&mut self, inputs: Inputs, limit: u64, stop: impl Fn(&Self) -> bool) -> u64 {
        let before = self.outputs;
        *self = Self::new(self.chip);
        self.pins = inputs;
        self.outputs = self.settle(self.chip);
        match self.outputs != before || stop(self) {
            true => 1,
            false => limit.max(1),
        }
    }

    #[inline(always)]
    fn run_as(
        &mut self,
        chip: Chip,
        pins: Inputs,
        limit: u64,
        stop: impl Fn(&Self) -> bool,
    ) -> u64 {
        let mut cycles = 0;
        loop {
            self.clock(chip);
            self.pins = pins;
            let outputs = self.settle(chip);
            cycles += 1;
            if outputs != self.outputs {
                self.outputs = outputs;
                return cycles;
            }
            if cycles >= limit || stop(self) {
                return cycles;
            }
            if self.is_settled(chip) {
                cycles += self.pass(chip, limit - cycles);
                if cycles == limit {
                    return cycles;
                }
            }
        }
    }

    /// The rising edge. The target goes last, so that the others see the registers before a write.
    #[inline(always)]
    fn clock(&mut self, chip: Chip) {
        if self.sync.reset_edges > 0 {
            self.sync.reset_edges -= 1;
            return;
        }
        let seen = self.sync.seen;
        match chip {
            Chip::Lm1262 => self.retrace.clock(seen, &self.registers),
            Chip::Lm1269 => {}
            Chip::Lm1229 => {
                self.spot_killer |= !seen.is_high(Pin::SupplyOk);
                self.deflection.clock(seen, &self.registers);
            }
        }
        if let Some(event) = self.bus.event() {
            self.target.handle(event, &mut self.registers);
            if chip == Chip::Lm1229 && self.target.acknowledges_write() {
                self.deflection.wake();
            }
        }
        self.bus.clock(self.pins);
        self.sync.clock(self.pins);
    }

    /// The logic between the flops, the pins and the outputs.
    #[inline(always)]
    fn settle(&mut self, chip: Chip) -> Outputs {
        let (seen, registers) = (self.sync.seen, &self.registers);
        let flyback = self.pins.is_high(Pin::HFlyback);
        let mut outputs = registers.ports;
        let preamp_blank = || flyback | registers.is_set(lm1262::BV) | !seen.is_high(Pin::SupplyOk);
        let (blank, invert_clamp) = match chip {
            Chip::Lm1269 => (preamp_blank(), false),
            Chip::Lm1262 => {
                self.retrace.settle(seen, registers);
                outputs.set_byte(lm1262::CONTRAST.output_byte, self.retrace.contrast_shown);
                outputs.set_byte(lm1262::DAC4.output_byte, self.retrace.dac4_shown);
                let vertical = self.retrace.active & registers.is_set(lm1262::VBL);
                (preamp_blank() | vertical, registers.is_set(lm1262::CLMP))
            }
            Chip::Lm1229 => {
                let deflection = &self.deflection;
                outputs.raise(Flag::HDrive, deflection.drive.high);
                outputs.raise(Flag::HLock, deflection.oscillator.locked);
                outputs.raise(Flag::VBlank, deflection.vertical.blank);
                outputs.raise(Flag::VRetrace, deflection.vertical.retrace);
                let blank = registers.is_set(lm1229::BLANK)
                    | registers.is_set(lm1229::HB) & flyback
                    | registers.is_set(lm1229::VB) & deflection.vertical.blank
                    | deflection.vertical_protection(registers)
                    | self.spot_killer;
                self.registers.report(deflection.status(&self.registers));
                (blank, self.registers.is_set(lm1229::CLAMP))
            }
        };
        outputs.raise(Flag::SdaOe, self.target.pulls_sda);
        outputs.raise(Flag::Blank, blank);
        outputs.raise(Flag::Clamp, self.pins.is_high(Pin::Clamp) != invert_clamp);
        outputs
    }

    /// Whether more clocks with the same pins would change nothing but the bus and the deflection.
    #[inline(always)]
    fn is_settled(&self, chip: Chip) -> bool {
        let seen = self.sync.seen;
        self.sync.is_settled(self.pins)
            && match chip {
                Chip::Lm1262 => self.retrace.is_settled(seen, &self.registers),
                Chip::Lm1269 => true,
                Chip::Lm1229 => self.spot_killer || seen.is_high(Pin::SupplyOk),
            }
    }

    /// Takes up to `limit` clocks of a settled core, while no output can change. Returns how many.
    #[inline(always)]
    fn pass(&mut self, chip: Chip, limit: u64) -> u64 {
        if chip != Chip::Lm1229 {
            return self.bus.pass(self.pins, limit);
        }
        let quiet = self.deflection.quiet_cycles(self.sync.seen);
        let cycles = self.bus.pass(self.pins, limit.min(quiet));
        self.deflection.pass(cycles);
        cycles
    }
}

impl Core for Model {
    fn run(&mut self, inputs: Inputs, limit: u64) -> u64 {
        self.run_until(inputs, limit, |_| false)
    }

    #[inline]
    fn outputs(&self) -> Outputs {
        self.outputs
    }
}

//! The comparator: model and RTL on the same inputs, every output bit of every cycle.

use std::fmt;

use lm12xx_model::{Chip, Core, Inputs, MAX_PROBES, Model, Outputs, Part, Port};

use crate::Terms;

/// The first cycle in which the two sides differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The chip whose datasheet the part follows.
    pub chip: Chip,
    /// The part.
    pub part: Part,
    /// The cycle, from 0.
    pub cycle: u64,
    /// The model's outputs in it.
    pub model: Outputs,
    /// The RTL's outputs in it.
    pub rtl: Outputs,
}

impl Mismatch {
    /// The ports that differ.
    pub fn ports(&self) -> impl Iterator<Item = Port> + use<> {
        self.model.differences(&self.rtl, self.part)
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.ports().map(|port| port.name).collect();
        let verb = if names.len() == 1 {
            "differs"
        } else {
            "differ"
        };
        write!(f, "{} {verb}", names.join(", "))
    }
}

/// The model and the RTL clocked together, or one of them alone.
///
/// It is itself a [`Core`], which gives the model's outputs and halts on a mismatch.
pub struct Lockstep {
    part: Part,
    terms: Terms,
    model: Option<Model>,
    rtl: Option<Box<dyn Core>>,
    outputs: Outputs,
    rtl_outputs: Outputs,
    cycles: u64,
    probed: bool,
    /// The cycles by which the model is ahead, after the RTL changed where the model held.
    ahead: u64,
    mismatch: Option<Mismatch>,
    halt: Option<String>,
}

impl Lockstep {
    /// A new model beside `rtl`, which must also be new.
    pub fn new(part: impl Into<Part>, rtl: impl Core + 'static) -> Self {
        let part = part.into();
        Self::of(part, Some(Model::new(part)), Some(Box::new(rtl)))
    }

    /// The model alone.
    pub fn model_only(part: impl Into<Part>) -> Self {
        let part = part.into();
        Self::of(part, Some(Model::new(part)), None)
    }

    /// The RTL alone.
    pub fn rtl_only(part: impl Into<Part>, rtl: impl Core + 'static) -> Self {
        Self::of(part.into(), None, Some(Box::new(rtl)))
    }

    fn of(part: Part, model: Option<Model>, rtl: Option<Box<dyn Core>>) -> Self {
        let (outputs, rtl_outputs) = Default::default();
        Self {
            part,
            terms: Terms::default(),
            model,
            rtl,
            outputs,
            rtl_outputs,
            cycles: 0,
            probed: false,
            ahead: 0,
            mismatch: None,
            halt: None,
        }
    }

    /// The pair, to be judged on `terms`. The model knows only the default ones.
    #[must_use]
    pub fn with_terms(self, terms: Terms) -> Self {
        Self { terms, ..self }
    }

    /// The RTL of a new pair alone, on the same terms, if it has RTL.
    pub fn without_model(self) -> Option<Self> {
        let model = None;
        self.rtl.is_some().then_some(Self { model, ..self })
    }

    /// The terms on which it is judged.
    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The chip whose datasheet the part follows.
    pub fn chip(&self) -> Chip {
        self.part.chip()
    }

    /// The part.
    pub fn part(&self) -> Part {
        self.part
    }

    /// The model, unless the RTL runs alone.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// The RTL's outputs in the last cycle, unless the model runs alone.
    pub fn rtl_outputs(&self) -> Option<Outputs> {
        self.rtl.as_ref().map(|_| self.rtl_outputs)
    }

    /// The cycles simulated so far.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// The first mismatch, if there has been one.
    pub fn mismatch(&self) -> Option<&Mismatch> {
        self.mismatch.as_ref()
    }

    /// Makes runs also end where the model's inner state changes.
    pub(crate) fn follow_probes(&mut self) {
        self.probed = true;
    }

    /// The model's inner state in the last cycle, unless it has already left that cycle.
    #[inline]
    pub(crate) fn probes(&self) -> Option<[i32; MAX_PROBES]> {
        let model = self.model.as_ref().filter(|_| self.ahead == 0);
        model.map(Model::probe_values)
    }

    /// The model runs ahead to its next change, and the RTL must hold still until that cycle.
    #[inline]
    fn run_model(&mut self, inputs: Inputs, limit: u64) -> u64 {
        let Some(model) = &mut self.model else {
            return limit;
        };
        // Before the first cycle the sides have no common outputs to hold.
        let limit = if self.cycles == 0 || self.mismatch.is_some() {
            1
        } else {
            limit
        };
        if self.probed {
            model.run_probed(inputs, limit)
        } else {
            model.run(inputs, limit)
        }
    }

    #[cold]
    fn record_mismatch(&mut self) {
        let (part, cycle) = (self.part, self.cycles - 1);
        let found = Mismatch {
            chip: part.chip(),
            part,
            cycle,
            model: self.outputs,
            rtl: self.rtl_outputs,
        };
        self.halt
            .get_or_insert_with(|| format!("{found} at cycle {cycle}"));
        self.mismatch.get_or_insert(found);
    }
}

impl Core for Lockstep {
    #[inline]
    fn run(&mut self, inputs: Inputs, limit: u64) -> u64 {
        let (ahead, beyond) = match self.ahead {
            0 => (self.run_model(inputs, limit), 0),
            cycles => (1, cycles - 1),
        };
        let mut ran = ahead;
        if let Some(rtl) = &mut self.rtl {
            ran = rtl.run(inputs, ahead);
            self.rtl_outputs = rtl.outputs();
            while ran < ahead && self.rtl_outputs == self.outputs && rtl.halted().is_none() {
                ran += rtl.run(inputs, ahead - ran);
                self.rtl_outputs = rtl.outputs();
            }
            if let Some(cause) = rtl.halted() {
                self.halt.get_or_insert_with(|| cause.to_owned());
                self.cycles += ran;
                return ran;
            }
        }
        self.cycles += ran;
        if let Some(model) = &self.model {
            self.ahead = ahead + beyond - ran;
            if self.ahead == 0 {
                self.outputs = model.outputs();
            }
        } else {
            self.outputs = self.rtl_outputs;
        }
        if self.rtl.is_some() && self.rtl_outputs != self.outputs {
            self.record_mismatch();
        }
        ran
    }

    #[inline]
    fn outputs(&self) -> Outputs {
        self.outputs
    }

    #[inline]
    fn halted(&self) -> Option<&str> {
        self.halt.as_deref()
    }

    fn skipped(&self) -> u64 {
        self.rtl.as_ref().map_or(0, |rtl| rtl.skipped())
    }

    fn finish(&mut self) {
        if let Some(rtl) = &mut self.rtl {
            rtl.finish();
            self.halt = self.halt.take().or(rtl.halted().map(str::to_owned));
        }
    }
}

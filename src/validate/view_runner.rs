//! Runs the validator in every view that a resolver could meet.
//!
//! Views are found as the validator goes. Each run notes the questions at which it had a choice of sources, and the
//! next run makes the last of those choices differently, as an odometer counts.

use super::signature::Budget;
use super::trace::{Fault, Step, Trace};
use super::validator::{ValidationContext, Validator};
use super::verdict::Security;
use super::view::{Choice, Pin};
use crate::dns::Name;
use crate::limits;

pub(super) struct ViewRunner<'a> {
    context: ValidationContext<'a>,
    /// How many more views may be tried beyond each subject's first.
    views: Budget,
    /// A validator that has met no choice. What it knows of zones holds in every view, so it is used again.
    undecided: Option<Validator<'a>>,
    is_sharing: bool,
}

/// The choices of the next view, if there is one.
fn next_choices(choices: &[Choice]) -> Option<Vec<usize>> {
    let last = choices.iter().rposition(|choice| choice.taken + 1 < choice.count)?;
    let mut next: Vec<usize> = choices[..=last].iter().map(|choice| choice.taken).collect();
    next[last] += 1;
    Some(next)
}

impl<'a> ViewRunner<'a> {
    pub fn new(context: ValidationContext<'a>) -> Self {
        Self { context, views: Budget::new(limits::VIEWS), undecided: None, is_sharing: true }
    }

    /// From now on each trace has its whole chain in it, also where an earlier one had the same.
    pub fn start_each_afresh(&mut self) {
        self.is_sharing = false;
    }

    /// One trace for each view, and a last one if there were too many to try.
    pub fn in_each_view(
        &mut self,
        pin: &Pin<'a>,
        mut run: impl FnMut(&mut Validator<'a>) -> Trace<'a>,
    ) -> Vec<Trace<'a>> {
        let is_shared = self.is_sharing && matches!(pin, Pin::Nothing);
        let mut validator = match self.undecided.take_if(|_| is_shared) {
            Some(validator) => validator,
            None => Validator::new(self.context, pin.clone(), Vec::new()),
        };
        let mut traces = vec![run(&mut validator)];
        if validator.view.choices.is_empty() {
            if is_shared {
                self.undecided = Some(validator);
            }
            return traces;
        }
        while let Some(choices) = next_choices(&validator.view.choices) {
            validator = Validator::new(self.context, pin.clone(), choices);
            if !self.views.spend(1) {
                let mut trace = validator.finish(Security::Unknown);
                trace.steps.push(Step::Fault(Name::root(), Fault::TooManyViews));
                traces.push(trace);
                break;
            }
            traces.push(run(&mut validator));
        }
        traces
    }
}

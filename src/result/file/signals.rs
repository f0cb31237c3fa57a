//! Signals as a result stores them.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::error::Fault;
use super::lookup::{Names, each, require};
use crate::model::{Block, BlockId, Signal, SignalGraph};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSignal {
    from: String,
    to: String,
    bits: u32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    registered: bool,
    #[serde(default, skip_serializing_if = "crate::model::is_zero")]
    delay: f64,
}

impl StoredSignal {
    pub fn new(signal: &Signal, blocks: &[Block]) -> Self {
        Self {
            from: blocks[signal.from.index()].name.clone(),
            to: blocks[signal.to.index()].name.clone(),
            bits: signal.bits,
            registered: signal.registered,
            delay: signal.delay,
        }
    }
}

pub(super) fn to_signals(
    stored: &[StoredSignal],
    names: &Names,
    is_timed: bool,
) -> Result<Vec<Signal>, Fault> {
    let mut pairs = BTreeSet::new();
    let signals = each("signals", stored, |signal| {
        let (from, to) = (names.find(&signal.from)?, names.find(&signal.to)?);
        require(pairs.insert((from, to)), "the signal is listed twice")?;
        require(signal.bits > 0, "a signal has at least one bit")?;
        Ok(Signal {
            from: BlockId(from),
            to: BlockId(to),
            bits: signal.bits,
            registered: signal.registered,
            delay: signal.delay,
        })
    })?;
    if is_timed && let Err(around) = SignalGraph::new(names.places.len(), &signals) {
        let fault = Fault::new("the signal is on a loop of unregistered signals");
        return Err(fault.within(around[0]).within("signals"));
    }
    Ok(signals)
}

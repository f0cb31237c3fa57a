//! The list of cost terms. One that has no weight is never built.

use super::delivery::Delivery;
use super::fragmentation::Fragmentation;
use super::network::PowerNetwork;
use super::pin_distance::PinDistance;
use super::term::Term;
use crate::search::instance::Instance;

/// The terms that the instance asks for.
pub fn terms<'a>(instance: &'a Instance) -> Vec<Box<dyn Term<'a> + 'a>> {
    [
        PowerNetwork::boxed(instance),
        Fragmentation::boxed(instance),
        PinDistance::boxed(instance),
        Delivery::boxed(instance),
    ]
    .into_iter()
    .flatten()
    .collect()
}

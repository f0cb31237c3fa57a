//! The rows of `[variation]`.

use super::kind::{Kind, number};
use super::row::Key;
use crate::model::limits::Domain::{Factor, Share, Signed, Weight};
use crate::model::{Variation, YIELD_TARGETS};

fn key<T: 'static>(
    name: &'static str,
    kind: Kind<T>,
    field: fn(&mut Variation) -> &mut T,
    description: &'static str,
) -> Key {
    Key::setting(
        name,
        kind,
        move |settings| field(settings.variation.get_or_insert_default()),
        description,
    )
    .amendable()
}

pub fn variation() -> Vec<Key> {
    let mut target = number(Share);
    target.form.schema["minimum"] = YIELD_TARGETS[0].into();
    target.form.schema["maximum"] = YIELD_TARGETS[1].into();
    vec![
        key(
            "timing_yield",
            target.optional(),
            |v| &mut v.timing_yield,
            "At least this share of chips must meet the cycle time.",
        ),
        key(
            "length",
            number(Share),
            |v| &mut v.length,
            "Channel length has this relative standard deviation. The default is from Lee's 65 nm chip.",
        ),
        key(
            "oxide",
            number(Share),
            |v| &mut v.oxide,
            "Oxide thickness has this one, from the same source.",
        ),
        key(
            "die_to_die",
            number(Share),
            |v| &mut v.die_to_die,
            "This share of each variance is common to a whole die.",
        ),
        key(
            "correlation_length",
            number(Factor),
            |v| &mut v.correlation_length,
            "The rest loses correlation by a factor of e over this share of the die's side.",
        ),
        key(
            "delay_per_length",
            number(Weight),
            |v| &mut v.delay_per_length,
            "Delay grows by this many percent for 1% of length. The default assumes current inverse to length.",
        ),
        key(
            "delay_per_oxide",
            number(Weight),
            |v| &mut v.delay_per_oxide,
            "The same for oxide. The default assumes current inverse to thickness.",
        ),
        key(
            "delay_per_kelvin",
            number(Signed),
            |v| &mut v.delay_per_kelvin,
            "In `thermal`, delay grows by this share for each kelvin over `thermal.leakage_temperature`. The default assumes delays stated hot.",
        ),
        key(
            "leakage_per_length",
            number(Weight),
            |v| &mut v.leakage_per_length,
            "Leakage falls exponentially, by this many percent for 1% of length. The default is an assumed round figure.",
        ),
        key(
            "leakage_per_oxide",
            number(Weight),
            |v| &mut v.leakage_per_oxide,
            "The same for oxide, and likewise assumed.",
        ),
    ]
}

//! Partial trees, and the sets of those that no other beats in every way.

/// A subtree, as seen from where its wire has got to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label<T> {
    /// The capacitance up to the next cells and sinks.
    pub load: f64,
    /// When the signal must be here.
    pub required: f64,
    /// What is spent behind those cells. The load's own share depends on what will drive it.
    pub energy: f64,
    /// The least voltage that may drive it.
    pub voltage: f64,
    pub origin: T,
}

impl<T> Label<T> {
    pub fn with<U>(&self, origin: U) -> Label<U> {
        Label {
            load: self.load,
            required: self.required,
            energy: self.energy,
            voltage: self.voltage,
            origin,
        }
    }
}

/// The least that a fF of load will cost, whatever drives it. Counting it now prunes more labels.
#[derive(Clone, Copy)]
pub(super) struct LoadPrice {
    pub delay: f64,
    pub energy: f64,
}

pub(super) struct Front<T> {
    price: LoadPrice,
    pub labels: Vec<Label<T>>,
}

impl<T: Copy> Front<T> {
    pub fn new(price: LoadPrice) -> Self {
        Self {
            price,
            labels: Vec::new(),
        }
    }

    pub fn offer(&mut self, new: Label<T>) {
        let price = self.price;
        let beats = |a: &Label<T>, b: &Label<T>| {
            let saved = b.load - a.load;
            (saved >= 0.0)
                & (a.required + price.delay * saved >= b.required)
                & (a.energy - price.energy * saved <= b.energy)
                & (a.voltage <= b.voltage)
        };
        match self.labels.iter().position(|old| beats(old, &new)) {
            // What has beaten one label is likely to beat the next.
            Some(index) => self.labels.swap(index, index / 2),
            None => {
                self.labels.retain(|old| !beats(&new, old));
                self.labels.push(new);
            }
        }
    }

    /// For each voltage, keeps at most `most` labels, from the cheapest to the fastest.
    pub fn thin(&mut self, most: usize) {
        if self.labels.len() <= most {
            return;
        }
        let price = self.price;
        let energy = |label: &Label<T>| label.energy + price.energy * label.load;
        let time = |label: &Label<T>| label.required - price.delay * label.load;
        (self.labels).sort_by(|a, b| {
            (a.voltage.total_cmp(&b.voltage)).then(energy(a).total_cmp(&energy(b)))
        });
        let mut kept = Vec::new();
        for alike in self.labels.chunk_by(|a, b| a.voltage == b.voltage) {
            // Those that no cheaper one is faster than come first, unless they cannot be on time.
            let (mut leading, mut others, mut best) = (Vec::new(), Vec::new(), f64::NEG_INFINITY);
            for label in alike {
                if time(label) > best {
                    leading.truncate(if best < 0.0 { 0 } else { leading.len() });
                    leading.push(*label);
                    best = time(label);
                } else if time(label) >= 0.0 {
                    others.push(*label);
                }
            }
            kept.extend(evenly(&leading, most));
            kept.extend(evenly(&others, most.saturating_sub(leading.len())));
        }
        self.labels = kept;
    }
}

/// At most `most` of `items`, with the first and the last.
fn evenly<T: Copy>(items: &[T], most: usize) -> impl Iterator<Item = T> {
    let count = most.min(items.len());
    (0..count).map(move |index| items[index * (items.len() - 1) / (count - 1).max(1)])
}

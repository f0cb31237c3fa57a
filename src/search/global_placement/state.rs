//! A global placement: where the blocks are, and the regions that they lie in.

use super::body::Body;
use super::density::Density;
use super::ir_drop_gradient::IrDropGradient;
use super::region_power::RegionPower;
use super::regions::Regions;
use super::{Bounds, Position};
use crate::anneal::Random;
use crate::objective::{self, Sample, Tracker};
use crate::search::incremental_cost::IncrementalCost;
use crate::search::instance::Instance;
use crate::search::island_partitioning::Supplies;
use crate::search::polish_expression::Token;

/// A bin's side, in sides of a block of the mean area.
const PITCH: f32 = 1.0;

#[derive(Clone)]
pub struct GlobalPlacement<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) outline: Position,
    pub(super) bodies: Vec<Body>,
    pub(super) places: Vec<Position>,
    pub(super) regions: Regions,
    /// Each region's blocks, and their tree, as of the last evaluation.
    pub(super) members: Vec<Vec<usize>>,
    pub(super) tokens: Vec<Token>,
    /// The metrics of that tree, if blocks could take any shape.
    pub(super) sample: Sample,
    pub(super) density_map: Density,
    pub(super) density_price: f32,
    pub(super) region_power: RegionPower,
    pub(super) ir_drop: Option<IrDropGradient>,
    pub(super) cost: IncrementalCost<'a>,
    /// The further terms' trackers, before they have seen any block.
    pub(super) trackers: Vec<Box<dyn Tracker>>,
    /// If those terms exist, the supplies that the regions use: with any number of islands, and with
    /// no more than the regions have.
    pub(super) supplies: Option<[Supplies; 2]>,
}

impl<'a> GlobalPlacement<'a> {
    /// Puts each block in one of the regions where it draws least: in the order of their `centres`, if
    /// they have any yet, and else anywhere.
    pub(super) fn new(
        instance: &'a Instance<'a>,
        regions: Regions,
        centres: Option<&[Position]>,
        random: &mut Random,
    ) -> Self {
        let outline = instance.first_outline();
        let mut cost = IncrementalCost::without_terms(instance);
        cost.set_outline(outline);
        let outline = outline.map(|side| side.max(1) as f32);
        let chip = outline[0] * outline[1];
        let pitch = PITCH * (chip / instance.blocks() as f32).sqrt();
        let mut placement = Self {
            instance,
            outline,
            bodies: Body::all(instance, outline, pitch),
            places: vec![[0.0; 2]; instance.blocks()],
            members: vec![Vec::new(); regions.len()],
            regions,
            tokens: Vec::new(),
            sample: Sample::default(),
            density_map: Density::new(outline, pitch),
            density_price: 0.0,
            region_power: RegionPower::default(),
            ir_drop: IrDropGradient::new(instance, outline),
            cost,
            trackers: objective::trackers(&instance.on_grid()),
            supplies: None,
        };
        for block in 0..instance.blocks() {
            let first = random.below(placement.regions.len());
            let regions =
                (0..placement.regions.len()).map(|i| (first + i) % placement.regions.len());
            let region = regions.min_by(|&a, &b| {
                placement
                    .power(block, a)
                    .total_cmp(&placement.power(block, b))
            });
            placement.members[region.unwrap_or(0)].push(block);
            placement.places[block] = match centres {
                Some(centres) => centres[block],
                None => outline.map(|side| side * (1.0 + random.signed()) / 2.0),
            };
        }
        let whole = Bounds {
            low: [0.0; 2],
            high: outline,
        };
        placement.resize_regions(&vec![whole; placement.regions.len()]);
        placement.evaluate();
        placement
    }

    /// The tree in postfix order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The supplies from which a tree may choose by power alone, without undoing what was chosen here
    /// by the whole cost.
    pub fn supplies(&self) -> Option<&Supplies> {
        (self.supplies.as_ref().map(|[any, _]| any)).or(self.instance.supplies.as_ref())
    }

    /// The same, with no more islands than were chosen here.
    pub fn counted_supplies(&self) -> Option<&Supplies> {
        (self.supplies.as_ref().map(|[_, counted]| counted)).or(self.instance.supplies.as_ref())
    }

    pub fn islands(&self) -> usize {
        self.counted_supplies()
            .map_or(0, |supplies| supplies.islands)
    }

    /// The blocks of each region. Those of one region form a subtree.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.members
    }

    /// A global placement that is little better than chance.
    pub fn random(instance: &'a Instance<'a>, random: &mut Random) -> Self {
        Self::new(
            instance,
            Regions::least_power(instance).shuffled(random),
            None,
            random,
        )
    }

    /// Moves a region, with its blocks.
    pub(super) fn rearrange(&mut self, random: &mut Random) {
        let mut bounds = self.regions.bounds(self.outline);
        let [a, b] = self.regions.rearrange(random);
        bounds.swap(a, b);
        self.members.swap(a, b);
        self.resize_regions(&bounds);
    }

    /// Sizes the regions for their blocks, and takes these along from the regions' former bounds.
    fn resize_regions(&mut self, former: &[Bounds]) {
        // An empty region gets some room, in which to show what it is worth.
        let least = self.instance.block_area / (4 * self.regions.len()) as f32;
        let area = |blocks: &Vec<usize>| {
            blocks
                .iter()
                .map(|&block| self.instance.footprints[block].area)
                .sum::<f32>()
                .max(least)
        };
        self.regions
            .share_out(self.members.iter().map(area).collect());
        for ((to, from), blocks) in self
            .regions
            .bounds(self.outline)
            .iter()
            .zip(former)
            .zip(&self.members)
        {
            for &block in blocks {
                let place = [0, 1].map(|axis| {
                    let share =
                        (self.places[block][axis] - from.low[axis]) / from.size()[axis].max(1.0);
                    to.low[axis] + share.clamp(0.0, 1.0) * to.size()[axis]
                });
                self.places[block] = self.inside(block, place);
            }
        }
    }

    pub(super) fn power(&self, block: usize, region: usize) -> f64 {
        let supplies = self.instance.supplies.as_ref();
        supplies.map_or(0.0, |supplies| self.regions.power(supplies, block, region))
    }

    #[inline]
    pub(super) fn inside(&self, block: usize, place: Position) -> Position {
        self.bodies[block].confine(place)
    }
}

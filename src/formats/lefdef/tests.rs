use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::def::Def;
use super::{design, is_def, lef};
use crate::error::Result;
use crate::formats::draft::Imported;
use crate::formats::load;
use crate::formats::source::Source;
use crate::model::{BlockId, Orientation, Pin, Point, Size};
use crate::result::testing::{assert_close, rect};

const LEF: &str = include_str!("../../../tests/fixtures/lefdef/soc.lef");
const DEF: &str = include_str!("../../../tests/fixtures/lefdef/soc.def");

fn read(lef: &str, def: &str) -> Result<(Imported, Vec<String>)> {
    let (mut library, mut warnings) = (lef::Library::default(), Vec::new());
    lef::read(&Source::inline("soc.lef", lef), &mut library)?;
    let source = Source::inline("soc.def", def);
    let def = Def::parse(&source, &mut warnings)?;
    let imported = design::build(&def, &library, &source, &mut warnings)?;
    Ok((imported, warnings.iter().map(ToString::to_string).collect()))
}

#[test]
fn macros_become_blocks_and_cells_are_left_out_with_a_warning() {
    let (Imported { design, extras }, warnings) = read(LEF, DEF).unwrap();
    let names: Vec<&str> = design.blocks.iter().map(|b| b.name.as_str()).collect();
    assert_eq!(names, ["core/ram[0]", "core/ram[1]", "pll"]);
    assert_eq!(
        extras.outline,
        Some(Size {
            width: 100.0,
            height: 80.0
        })
    );
    assert_eq!(design.pads[0].position, Point { x: 0.5, y: 40.0 });
    assert_eq!(design.pads[1].name, "pll@pin");
    let degrees: Vec<usize> = design.nets.iter().map(|net| net.pins.len()).collect();
    assert_eq!(degrees, [3, 2, 2, 2]);
    assert_eq!(design.nets[1].weight, 3.0);
    assert_eq!(extras.supply_nets, [3]);
    let Pin::Block { offset, .. } = design.nets[0].pins[1] else {
        panic!("the clock's second pin is on a RAM");
    };
    assert_close(offset.x, 0.5 / 40.0 - 0.5);
    assert_close(offset.y, 5.0 / 20.0 - 0.5);
    assert!(
        warnings[0].contains("standard cells are left out"),
        "{warnings:?}"
    );
    assert!(warnings[1].contains("unplaced pins"), "{warnings:?}");
    assert!(extras.def_origin.unwrap().describes(&design));
}

#[test]
fn fixed_macros_halos_blockages_and_a_notched_die_become_constraints() {
    let constraints_with = |lef: &str| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("soc.lef"), lef).unwrap();
        std::fs::write(folder.path().join("soc.def"), DEF).unwrap();
        load(folder.path().join("soc.def"), &[])
            .unwrap()
            .problem
            .constraints
    };
    let constraints = constraints_with(LEF);
    let pll = constraints.of(BlockId(2)).fixed.unwrap();
    assert_eq!(pll.rect, rect(0.0, 0.0, 10.0, 20.0));
    assert_eq!(pll.orientation, Orientation::E);
    assert_eq!(constraints.halo_of(BlockId(0)), [2.0, 2.0]);
    let beside_the_pll = rect(10.0, 0.0, 5.0, 20.0);
    assert_eq!(
        constraints.keep_outs,
        [rect(80.0, 60.0, 20.0, 20.0), beside_the_pll]
    );
    let upright = constraints_with(&LEF.replace("R90", ""));
    assert_eq!(upright.of(BlockId(1)).rotate, Some(false));
    assert_eq!(upright.halo_of(BlockId(0)), [2.0, 1.0]);
}

#[test]
fn only_def_is_taken_for_def() {
    assert!(is_def(&Source::inline("a", DEF)));
    for text in [
        "Version 5.8 ; Design top ;",
        "design top;\nunits distance microns 100;",
    ] {
        assert!(is_def(&Source::inline("a", text)), "{text}");
    }
    for text in [
        LEF,
        "design = { path = 'a' }",
        "Design review;\nblock;area",
        "Version 2;;\nDesign a;;",
    ] {
        assert!(!is_def(&Source::inline("a", text)), "{text}");
    }
}

#[test]
fn errors_name_the_cause() {
    for (old, new, expected) in [
        ("pll PLL", "pll PLL2", "no LEF file has the macro `PLL2`"),
        ("( pll out )", "( pll ou )", "the macro has no pin `ou`"),
        ("( pll out )", "( pl out )", "no component `pl`"),
        ("( 2000 4000 ) E ;", "( 2000 4000 ) E", "has no `;`"),
        ("( 2000 4000 ) E", "( NaN 4000 ) E", "finite"),
        ("- pll PLL", "- gate PLL", "declared twice"),
        ("END DESIGN", "", "has no `END DESIGN`"),
        ("MICRONS 2000", "MICRONS 0", "out of range"),
        ("SIZE 40 BY 20", "SIZE 40 BY -20", "must not be negative"),
        ("END RAM", "", "expected `END"),
    ] {
        let outcome = read(&LEF.replace(old, new), &DEF.replace(old, new));
        let message = outcome.err().expect(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn no_mutation_panics() {
    const WORDS: [&str; 12] = [
        "", ";", "-", "+", "(", ")", "*", "\"", "END", "0", "1e30", "µ",
    ];
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut mutate = |text: &str| {
        let mut words: Vec<&str> = text.split(' ').collect();
        for _ in 0..random.random_range(0..3) {
            let [a, b] = [0; 2].map(|_| random.random_range(0..words.len()));
            words[a] = if random.random() {
                words[b]
            } else {
                WORDS[b % WORDS.len()]
            };
        }
        words.join(" ")
    };
    let accepted = (0..2000).filter_map(|_| read(&mutate(LEF), &mutate(DEF)).ok());
    let count = accepted
        .inspect(|(Imported { design, extras }, _)| {
            assert_eq!(
                extras.def_origin.as_ref().unwrap().nets.len(),
                design.nets.len()
            );
        })
        .count();
    assert!((200..1900).contains(&count), "{count}");
}

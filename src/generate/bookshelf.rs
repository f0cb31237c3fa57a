//! A generated design in the Bookshelf format, which other floorplanners read too.

use crate::model::{Block, Design, Pin, Shape};

/// The extension and the text of each file. `remark` becomes a comment in each.
pub fn bookshelf_files(design: &Design, remark: &str) -> [(&'static str, String); 3] {
    [
        ("blocks", "UCSC blocks", blocks(design)),
        ("nets", "UCLA nets", nets(design)),
        ("pl", "UCLA pl", positions(design)),
    ]
    .map(|(extension, format, body)| (extension, format!("{format} 1.0\n# {remark}\n\n{body}")))
}

fn blocks(Design { blocks, pads, .. }: &Design) -> String {
    let is_soft = |block: &&Block| matches!(block.shape, Shape::Soft { .. });
    let soft = blocks.iter().filter(is_soft).count();
    let mut text = format!(
        "NumSoftRectangularBlocks : {soft}\nNumHardRectilinearBlocks : {}\nNumTerminals : {}\n\n",
        blocks.len() - soft,
        pads.len()
    );
    text.extend(blocks.iter().map(|Block { name, shape }| match *shape {
        Shape::Hard {
            width: w,
            height: h,
        } => format!("{name} hardrectilinear 4 (0, 0) (0, {h}) ({w}, {h}) ({w}, 0)\n"),
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => format!("{name} softrectangular {area} {min_aspect} {max_aspect}\n"),
    }));
    text.extend(pads.iter().map(|pad| format!("{} terminal\n", pad.name)));
    text
}

fn nets(design: &Design) -> String {
    let pins: usize = design.nets.iter().map(|net| net.pins.len()).sum();
    let mut text = format!("NumNets : {}\nNumPins : {pins}\n\n", design.nets.len());
    for net in &design.nets {
        text += &format!("NetDegree : {}\n", net.pins.len());
        text.extend(net.pins.iter().map(|pin| match pin {
            Pin::Block { block, .. } => format!("{} B\n", design.blocks[block.index()].name),
            Pin::Pad(pad) => format!("{} B\n", design.pads[pad.index()].name),
        }));
    }
    text
}

fn positions(Design { pads, .. }: &Design) -> String {
    let pads = pads.iter();
    pads.map(|pad| format!("{} {} {}\n", pad.name, pad.position.x, pad.position.y))
        .collect()
}

//! What a result keeps of its netlist.

use super::blocks::Blocks;
use crate::formats::lefdef::lef::Class;
use crate::model::{Cells, CornerFigures, NetlistFigures, NetlistOrigin};

pub fn of(blocks: &Blocks, corners: Vec<CornerFigures>, assumptions: Vec<String>) -> NetlistOrigin {
    let (inputs, netlist) = (blocks.inputs, &blocks.inputs.netlist);
    let mut pins = vec![0_u32; netlist.nets.len()];
    let ends = (netlist.connections.iter().map(|own| own.net))
        .chain(netlist.ports.iter().map(|own| own.net));
    ends.for_each(|net| pins[net as usize] += 1);
    let signals = (pins.iter().zip(&netlist.nets)).filter(|(_, net)| net.constant.is_none());
    let mut figures = NetlistFigures {
        cells: 0,
        macros: 0,
        clusters: blocks.floor.blocks.len() - blocks.macros.len(),
        cell_area: 0.0,
        nets: signals.filter(|&(&pins, _)| pins > 1).count(),
        corners,
    };
    let (mut cells, mut others) = (vec![Cells::new(); blocks.floor.blocks.len()], Cells::new());
    for (index, instance) in netlist.instances.iter().enumerate() {
        let master = inputs.master(instance);
        match master.class {
            Class::Block => figures.macros += 1,
            Class::Cell => {
                figures.cells += 1;
                figures.cell_area += master.size.width * master.size.height;
            }
            Class::Pad | Class::Corner => {}
        }
        let own = (blocks.block_of(index)).map_or(&mut others, |block| &mut cells[block.index()]);
        let masters = own.entry(netlist.scopes[instance.scope as usize].path.clone());
        let master = netlist.masters[instance.master as usize].name.clone();
        (masters.or_default().entry(master).or_default()).push(instance.name.to_string());
    }
    NetlistOrigin {
        figures,
        assumptions,
        file: inputs.file.clone(),
        libraries: inputs.libraries.clone(),
        routing_layers: inputs.library.routing_layers.clone(),
        def_frame: inputs.def_frame,
        macros: (blocks.macros.iter().map(|&own| inputs.macro_instance(own))).collect(),
        blocks: cells,
        others,
    }
}

//! The domains, switches and isolation of a UPF file. See `docs/netlist-formats.md`.

mod supplies;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::{HashMap, HashSet};

use super::source::Source;
use super::tcl::{self, Arguments, Dialect, Handler, Session, Value, Word};
use crate::error::{Result, Warning};
use crate::gates::{Domain, Netlist, PowerIntent};
use supplies::Supplies;
use tree::{InstanceTree, TOP};

const MAX_DOMAINS: usize = 1000;

pub fn read(
    source: &Source,
    netlist: &Netlist,
    warnings: &mut Vec<Warning>,
) -> Result<PowerIntent> {
    let mut reader = Reader {
        tree: InstanceTree::new(netlist),
        scope: TOP,
        domains: Vec::new(),
        owners: HashMap::new(),
        exclusions: HashSet::new(),
        without_elements: Vec::new(),
        supplies: Supplies::default(),
        switches: Vec::new(),
        strategies: HashMap::new(),
    };
    tcl::run(source, &mut reader, warnings)?;
    Ok(reader.finish())
}

struct Reader<'a> {
    tree: InstanceTree<'a>,
    scope: usize,
    domains: Vec<Domain>,
    /// The domain that lists each node of the tree as an element.
    owners: HashMap<usize, u32>,
    /// Nodes, each with a domain that excludes it.
    exclusions: HashSet<(usize, u32)>,
    /// Domains that list nothing, each after its scope. They hold that, unless another does.
    without_elements: Vec<(usize, u32)>,
    supplies: Supplies,
    switches: Vec<Switch>,
    /// Whether each isolation strategy of each domain covers its outputs.
    strategies: HashMap<(u32, String), bool>,
}

struct Switch {
    domain: Option<u32>,
    output: Option<String>,
}

impl Dialect for Reader<'_> {
    fn command(name: &str) -> Option<Handler<Self>> {
        Some(match name {
            "set_scope" => Self::set_scope,
            "create_power_domain" => Self::create_power_domain,
            "create_power_switch" => Self::create_power_switch,
            "set_isolation" => Self::set_isolation,
            "set_domain_supply_net" => Self::set_domain_supply_net,
            "connect_supply_net" => Self::connect_supply_net,
            "create_supply_set" => Self::create_supply_set,
            "associate_supply_set" => Self::associate_supply_set,
            // These only declare names.
            "upf_version" | "set_design_top" | "create_supply_net" | "create_supply_port"
            | "create_logic_net" | "create_logic_port" => |_, _, _| Ok(Value::default()),
            _ => return None,
        })
    }
}

impl Reader<'_> {
    /// The name from the top of what `name` is in `scope`.
    fn qualified(&self, session: &mut Session, scope: usize, name: &str) -> Result<String> {
        let path = match name.strip_prefix('/') {
            Some(_) => name.into(),
            None => format!(
                "{}/{}",
                self.tree.path(scope),
                name.trim_start_matches("./")
            ),
        };
        session.spend(path.len())?;
        Ok(path.trim_start_matches('/').into())
    }

    fn name(&self, session: &mut Session, word: &Word) -> Result<String> {
        let name = session.text(word)?.trim();
        self.qualified(session, self.scope, name)
    }

    fn one_scope(&self, session: &mut Session, word: &Word) -> Result<usize> {
        let path = session.text(word)?.trim().replace('\\', "");
        match self.tree.find(session, self.scope, &path)?[..] {
            [scope] => Ok(scope),
            _ => Err(session.error_at(word, "a scope must be one instance")),
        }
    }

    fn domain(&self, session: &mut Session, name: &str, word: &Word) -> Result<u32> {
        session.spend(self.domains.len())?;
        let names = self.domains.iter().map(|domain| domain.name.as_str());
        let found = names.clone().position(|own| own == name);
        found.map(|index| index as u32).ok_or_else(|| {
            let error = session.error_at(word, format!("there is no power domain `{name}`"));
            error.suggest_nearest(name, names)
        })
    }

    fn named_domain(&self, session: &mut Session, word: &Word) -> Result<u32> {
        let name = self.name(session, word)?;
        self.domain(session, &name, word)
    }

    /// Gives the scope that it leaves.
    fn set_scope(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let before = format!("/{}", self.qualified(session, self.scope, "")?);
        self.scope = match words {
            [_] => TOP,
            [_, path] => self.one_scope(session, path)?,
            _ => return Err(session.error("expected `set_scope INSTANCE`")),
        };
        Ok(before.into())
    }

    fn create_power_domain(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let flags = "-include_scope -update -atomic -simulation_only";
        let valued = "-elements -exclude_elements -scope -supply -available_supplies \
                      -define_func_type -subdomains -boundary_supplies";
        let arguments = Arguments::parse(session, words, flags, valued)?;
        let [word] = arguments.exactly(session, "a name")?;
        let scope = match arguments.get("-scope") {
            Some(path) => self.one_scope(session, path)?,
            None => self.scope,
        };
        let name = session.text(word)?;
        let name = self.qualified(session, scope, name)?;
        let domain = match arguments.has("-update") {
            true => self.domain(session, &name, word)?,
            false => self.add_domain(session, &name, scope)?,
        };
        let mut elements = Vec::from_iter(arguments.has("-include_scope").then_some(scope));
        for list in arguments.all("-elements") {
            elements.extend(self.elements(session, list)?);
        }
        if arguments.has_any("-elements -include_scope") {
            self.without_elements.retain(|&(_, own)| own != domain);
        }
        for element in elements {
            if let Some(other) = self
                .owners
                .insert(element, domain)
                .filter(|&own| own != domain)
            {
                let (path, other) = (self.tree.path(element), &self.domains[other as usize].name);
                return Err(session.error(format!("`/{path}` is already an element of `{other}`")));
            }
        }
        for list in arguments.all("-exclude_elements") {
            let excluded = self.elements(session, list)?;
            self.exclusions
                .extend(excluded.into_iter().map(|node| (node, domain)));
        }
        for supply in arguments.all("-supply") {
            if let [handle, set] = &session.names(supply)?[..] {
                let set = self.qualified(session, self.scope, set)?;
                self.supplies.join(&format!("{name}.{handle}"), &set);
            }
        }
        if arguments.has("-subdomains") {
            session.skip_command(words, "'s `-subdomains`");
        }
        Ok(name.into())
    }

    fn add_domain(&mut self, session: &mut Session, name: &str, scope: usize) -> Result<u32> {
        if self.domains.iter().any(|domain| domain.name == name) {
            let error = session.error(format!("power domain `{name}` is created twice"));
            return Err(error.help("add `-update` to extend it"));
        }
        if self.domains.len() == MAX_DOMAINS {
            return Err(session.error(format!("there may be at most {MAX_DOMAINS} power domains")));
        }
        let domain = self.domains.len() as u32;
        self.without_elements.push((scope, domain));
        self.domains.push(Domain {
            name: name.into(),
            is_switched: false,
            is_isolated: false,
            place: session.source.excerpt(session.place.clone()),
        });
        Ok(domain)
    }

    fn elements(&self, session: &mut Session, list: &Word) -> Result<Vec<usize>> {
        let command = std::mem::replace(&mut session.place, list.span.clone());
        let mut nodes = Vec::new();
        for path in session.names(list)? {
            let found = self.tree.find(session, self.scope, &path)?;
            session.spend(size_of_val(found.as_slice()))?;
            nodes.extend(found);
        }
        session.place = command;
        Ok(nodes)
    }

    fn create_power_switch(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let valued = "-domain -output_supply_port -input_supply_port -control_port -on_state \
                      -off_state -on_partial_state -error_state -ack_port -ack_delay -supply_set \
                      -instance -instances -switch_type -output_voltage";
        let arguments = Arguments::parse(session, words, "-update", valued)?;
        let [name] = arguments.exactly(session, "a name")?;
        let name = self.name(session, name)?;
        let domain = arguments
            .get("-domain")
            .map(|word| self.named_domain(session, word));
        let mut switch = Switch {
            domain: domain.transpose()?,
            output: None,
        };
        if let Some(output) = arguments.get("-output_supply_port")
            && let [port, nets @ ..] = &session.names(output)?[..]
        {
            let port = switch.output.insert(format!("{name}/{port}"));
            for net in nets {
                self.supplies
                    .join(port, &self.qualified(session, self.scope, net)?);
            }
        }
        // An update that names only the switch's place adds no switch.
        if switch.output.is_some() || !arguments.has("-update") {
            self.switches.push(switch);
        }
        Ok(name.into())
    }

    fn set_isolation(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let valued = "-domain -elements -exclude_elements -source -sink -applies_to \
                      -applies_to_boundary -applies_to_clamp -applies_to_sink_off_clamp \
                      -applies_to_source_off_clamp -isolation_power_net -isolation_ground_net \
                      -isolation_supply -isolation_supply_set -isolation_signal -isolation_sense \
                      -name_prefix -name_suffix -clamp_value -sink_off_clamp -source_off_clamp \
                      -location -instance -use_equivalence";
        // The last three flags may have a truth value after them, which is then left over.
        let flags = "-update -no_isolation -force_isolation -diff_supply_only -transitive \
                     -use_functional_equivalence";
        let arguments = Arguments::parse(session, words, flags, valued)?;
        let (Some(name), Some(domain)) = (arguments.positional.first(), arguments.get("-domain"))
        else {
            return Err(session.error("an isolation strategy needs a name and a `-domain`"));
        };
        let key = (
            self.named_domain(session, domain)?,
            session.text(name)?.into(),
        );
        let covers_outputs = self.strategies.entry(key).or_insert(true);
        *covers_outputs &= !arguments.has("-no_isolation");
        if let Some(word) = arguments.get("-applies_to") {
            match session.text(word)?.trim() {
                "inputs" => *covers_outputs = false,
                "outputs" | "both" => {}
                other => {
                    let error = session.error_at(word, format!("cannot apply to `{other}`"));
                    return Err(error.suggest_choice(other, &["inputs", "outputs", "both"]));
                }
            }
        }
        Ok(Value::default())
    }

    fn set_domain_supply_net(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let arguments =
            Arguments::parse(session, words, "", "-primary_power_net -primary_ground_net")?;
        let [domain] = arguments.exactly(session, "a power domain")?;
        let domain = &self.domains[self.named_domain(session, domain)? as usize];
        if let Some(net) = arguments.get("-primary_power_net") {
            self.supplies
                .join(&primary(domain), &self.name(session, net)?);
        }
        Ok(Value::default())
    }

    fn connect_supply_net(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let valued = "-ports -pins -pg_type -vct -cells -domain -elements -rail_connection";
        let arguments = Arguments::parse(session, words, "", valued)?;
        let [net] = arguments.exactly(session, "a supply net")?;
        let net = self.name(session, net)?;
        for ports in arguments.all("-ports") {
            if ports.known().is_none() {
                return Ok(session.skip_command(words, " on a skipped value"));
            }
            for port in session.names(ports)? {
                self.supplies
                    .join(&net, &self.qualified(session, self.scope, &port)?);
            }
        }
        Ok(Value::default())
    }

    fn create_supply_set(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let arguments = Arguments::parse(session, words, "-update", "-function -reference_gnd")?;
        let [set] = arguments.exactly(session, "a name")?;
        let set = self.name(session, set)?;
        for function in arguments.all("-function") {
            if let [function, net] = &session.names(function)?[..]
                && function == "power"
            {
                self.supplies
                    .join(&set, &self.qualified(session, self.scope, net)?);
            }
        }
        Ok(set.into())
    }

    fn associate_supply_set(&mut self, session: &mut Session, words: &[Word]) -> Result<Value> {
        let arguments = Arguments::parse(session, words, "", "-handle")?;
        let [sets] = arguments.exactly(session, "a list of supply sets")?;
        let mut names = Vec::new();
        for word in arguments.all("-handle").chain([sets]) {
            for name in session.names(word)? {
                names.push(self.qualified(session, self.scope, &name)?);
            }
        }
        for [a, b] in names.array_windows() {
            self.supplies.join(a, b);
        }
        Ok(Value::default())
    }

    fn finish(mut self) -> PowerIntent {
        self.mark_switched();
        for (&(domain, _), &covers_outputs) in &self.strategies {
            self.domains[domain as usize].is_isolated |= covers_outputs;
        }
        for &(scope, domain) in &self.without_elements {
            self.owners.entry(scope).or_insert(domain);
        }
        // For each node, the nearest element at or above it whose domain does not exclude it.
        let mut holders: Vec<Option<usize>> = Vec::with_capacity(self.tree.nodes.len());
        for node in 0..self.tree.nodes.len() {
            let above = |node: usize| holders[..node].get(self.tree.nodes[node].parent).copied();
            let mut holder = match self.owners.contains_key(&node) {
                true => Some(node),
                false => above(node).flatten(),
            };
            while let Some(element) = holder
                && self.exclusions.contains(&(node, self.owners[&element]))
            {
                holder = above(element).flatten();
            }
            holders.push(holder);
        }
        let domain = |&leaf: &usize| holders[leaf].map(|element| self.owners[&element]);
        PowerIntent {
            domain_of: self.tree.leaves.iter().map(domain).collect(),
            domains: self.domains,
        }
    }

    /// A switch's `-domain` says where it lies, so that counts only if its output feeds no domain.
    fn mark_switched(&mut self) {
        let primaries = self
            .domains
            .iter()
            .map(|domain| self.supplies.identity(&primary(domain)));
        let primaries: Vec<usize> = primaries.collect();
        for switch in &self.switches {
            let output = switch
                .output
                .as_ref()
                .map(|port| self.supplies.identity(port));
            let mut feeds_any = false;
            for (domain, &primary) in self.domains.iter_mut().zip(&primaries) {
                if Some(primary) == output {
                    (domain.is_switched, feeds_any) = (true, true);
                }
            }
            if let (Some(domain), false) = (switch.domain, feeds_any) {
                self.domains[domain as usize].is_switched = true;
            }
        }
    }
}

fn primary(domain: &Domain) -> String {
    format!("{}.primary", domain.name)
}

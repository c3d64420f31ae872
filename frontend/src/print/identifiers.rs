//! Names for other languages: plain ASCII, never reserved, and as distinct as the names they stand for.

use bombelli_engine::{HashMap, HashSet, Name, Op, Term};

/// The letters from α to ω, in the order of Unicode, which has the final sigma among them.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The name of a Greek letter, capitalized as the letter is.
pub(super) fn greek_name(letter: char) -> Option<String> {
    let name = |first: char| GREEK.get(u32::from(letter).checked_sub(first.into())? as usize);
    name('α').map(|&name| name.to_owned()).or_else(|| name('Α').map(|name| name[..1].to_uppercase() + &name[1..]))
}

/// The new name of each variable and of each uninterpreted function. One name may serve as both, and then gets two.
pub(super) struct Identifiers(HashMap<Op, String>);

impl Identifiers {
    /// Names that are fit already stay. The others are spelled in ASCII, with `_` added until they are free.
    pub fn new<'a>(terms: impl IntoIterator<Item = &'a Term>, is_reserved: impl Fn(&str) -> bool) -> Self {
        let mut symbols: Vec<Op> = Vec::new();
        for term in Term::post_order(terms, Term::constituents) {
            match term.op() {
                Op::Variable(_) | Op::Call(_) => symbols.push(term.op().clone()),
                Op::Quantified(_, names) => symbols.extend(names.iter().cloned().map(Op::Variable)),
                _ => {}
            }
        }
        symbols.sort();
        symbols.dedup();
        let mut spelled: Vec<(String, Op)> = symbols.into_iter().map(|op| (in_ascii(&op.to_string()), op)).collect();
        spelled.sort_by_cached_key(|(text, op)| is_reserved(text) || *text != op.to_string());
        let (mut taken, mut names) = (HashSet::default(), HashMap::default());
        for (mut text, op) in spelled {
            while is_reserved(&text) || !taken.insert(text.clone()) {
                text.push('_');
            }
            names.insert(op, text);
        }
        Self(names)
    }

    /// The name of a variable or an uninterpreted function of the terms.
    pub fn of(&self, op: &Op) -> String {
        self.0.get(op).cloned().unwrap_or_else(|| op.to_string())
    }

    pub fn of_variable(&self, name: &Name) -> String {
        self.of(&Op::Variable(name.clone()))
    }
}

/// A name that starts with `_` is reserved in C, and may be mangled or be no name at all elsewhere.
fn in_ascii(name: &str) -> String {
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || c == '_' => c.to_string(),
        _ => greek_name(c).unwrap_or_else(|| format!("u{:04x}", u32::from(c))),
    };
    let prefix = if name.starts_with('_') { "v" } else { "" };
    prefix.chars().chain(name.chars()).map(spell).collect()
}

//! Monomials as paths of powers in a tree, in which a search for divisors or near divisors skips most of them.

/// A variable and its positive exponent.
pub type Power = (usize, i64);

#[derive(Default)]
struct Node {
    children: Vec<(Power, usize)>,
    member: Option<usize>,
}

pub struct Trie {
    nodes: Vec<Node>,
    /// The nodes that a search has yet to enter, each with its excess.
    pending: Vec<(usize, Excess)>,
    /// The edges that searches have looked at, since this was last reset.
    pub steps: u64,
}

/// What a monomial has beyond another.
#[derive(Clone, Copy, Default)]
pub struct Excess {
    pub degree: i64,
    /// The number of variables in it, and the last of them.
    pub variables: usize,
    pub last: usize,
    /// A bit for each variable in it, modulo 64.
    pub mask: u64,
}

impl Trie {
    pub fn new() -> Self {
        Self { nodes: vec![Node::default()], pending: Vec::new(), steps: 0 }
    }

    /// Puts `member`, or nothing, at the monomial with these powers.
    pub fn set(&mut self, powers: &[Power], member: Option<usize>) {
        let mut at = 0;
        for &power in powers {
            at = match self.nodes[at].children.iter().find(|child| child.0 == power) {
                Some(&(_, child)) => child,
                None => {
                    let child = self.nodes.len();
                    self.nodes[at].children.push((power, child));
                    self.nodes.push(Node::default());
                    child
                }
            };
        }
        self.nodes[at].member = member;
    }

    /// A member that divides the positive part of `sign*vector`.
    pub fn divisor(&mut self, vector: &[i64], sign: i64) -> Option<usize> {
        self.pending.clear();
        self.pending.push((0, Excess::default()));
        while let Some((at, _)) = self.pending.pop() {
            let node = &self.nodes[at];
            if node.member.is_some() {
                return node.member;
            }
            self.steps += 4 + node.children.len() as u64;
            for &((variable, exponent), child) in &node.children {
                if exponent <= sign * vector[variable] {
                    self.pending.push((child, Excess::default()));
                }
            }
        }
        None
    }

    /// The members whose excess over the positive part of `vector` has at most `most` variables, each with an exponent
    /// below its cap.
    pub fn near_divisors(&mut self, vector: &[i64], most: usize, caps: &[i64]) -> Vec<(usize, Excess)> {
        let mut found = Vec::new();
        self.pending.clear();
        self.pending.push((0, Excess::default()));
        while let Some((at, excess)) = self.pending.pop() {
            let node = &self.nodes[at];
            found.extend(node.member.map(|member| (member, excess)));
            self.steps += 4 + node.children.len() as u64;
            for &((variable, exponent), child) in &node.children {
                let beyond = exponent - vector[variable].max(0);
                if beyond <= 0 {
                    self.pending.push((child, excess));
                } else if excess.variables < most && beyond < caps[variable] {
                    let (degree, mask) = (excess.degree + beyond, excess.mask | 1 << (variable % 64));
                    self.pending
                        .push((child, Excess { degree, variables: excess.variables + 1, last: variable, mask }));
                }
            }
        }
        found
    }
}

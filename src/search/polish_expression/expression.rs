//! Normalized Polish expressions: the one canonical form of a slicing floorplan (Wong and Liu, 1986).

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Block(usize),
    /// Its operands lie side by side along this axis, the first at the lower end: `*` for x, `+`
    /// for y.
    Cut(usize),
}

/// Blocks `0..n` and their cuts in postfix order, with no two like operators in a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression(Vec<Token>);

/// Why tokens are not a normalized Polish expression.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    #[error("`{0}` is neither a block's number nor an operator")]
    Word(String),
    #[error("the blocks are not numbered from 0, once each")]
    Blocks,
    #[error("the operators do not join the blocks into one tree")]
    Unbalanced,
    #[error("two like operators stand in a row")]
    NotNormalized,
}

impl Expression {
    pub fn new(tokens: Vec<Token>) -> Result<Self, Malformed> {
        let mut seen = vec![false; tokens.len().div_ceil(2)];
        let mut open = 0usize;
        for (at, &token) in tokens.iter().enumerate() {
            match token {
                Token::Block(block) if seen.get(block) == Some(&false) => {
                    (seen[block], open) = (true, open + 1)
                }
                Token::Block(_) => return Err(Malformed::Blocks),
                Token::Cut(_) if open < 2 => return Err(Malformed::Unbalanced),
                Token::Cut(_) if tokens[at - 1] == token => return Err(Malformed::NotNormalized),
                Token::Cut(_) => open -= 1,
            }
        }
        if open == 1 {
            Ok(Self(tokens))
        } else {
            Err(Malformed::Unbalanced)
        }
    }

    pub fn tokens(&self) -> &[Token] {
        &self.0
    }

    /// The blocks, in the order in which they are listed.
    pub fn blocks(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|&token| {
            if let Token::Block(block) = token {
                Some(block)
            } else {
                None
            }
        })
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (at, token) in self.0.iter().enumerate() {
            let gap = if at == 0 { "" } else { " " };
            match token {
                Token::Block(block) => write!(f, "{gap}{block}")?,
                Token::Cut(0) => write!(f, "{gap}*")?,
                Token::Cut(_) => write!(f, "{gap}+")?,
            }
        }
        Ok(())
    }
}

impl FromStr for Expression {
    type Err = Malformed;

    fn from_str(text: &str) -> Result<Self, Malformed> {
        let token = |word: &str| match word {
            "*" => Ok(Token::Cut(0)),
            "+" => Ok(Token::Cut(1)),
            _ => word
                .parse()
                .map(Token::Block)
                .map_err(|_| Malformed::Word(word.to_owned())),
        };
        Self::new(
            text.split_whitespace()
                .map(token)
                .collect::<Result<_, _>>()?,
        )
    }
}

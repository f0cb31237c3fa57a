//! Wong and Liu's three moves on a normalized Polish expression (section 3.5.1).

use std::ops::RangeInclusive;

use crate::anneal::Random;
use crate::search::polish_expression::Token;

/// The tokens that a move has changed lie in this range.
type Changed = RangeInclusive<usize>;

/// Makes one of the three moves, each as likely as the others, unless the expression allows none.
pub fn perturb(tokens: &mut [Token], random: &mut Random) -> Option<Changed> {
    let attempt = [swap, complement, swap_operator][random.below(3)];
    (0..tokens.len()).find_map(|_| attempt(tokens, random.below(tokens.len())))
}

fn is_block(token: &Token) -> bool {
    matches!(token, Token::Block(_))
}

/// Swaps the block at `at` with the next block.
fn swap(tokens: &mut [Token], at: usize) -> Option<Changed> {
    let next = at + 1 + tokens[at + 1..].iter().position(is_block)?;
    is_block(&tokens[at]).then(|| {
        tokens.swap(at, next);
        at..=next
    })
}

/// Complements the chain of operators that follows the block at `at`.
fn complement(tokens: &mut [Token], at: usize) -> Option<Changed> {
    if !is_block(&tokens[at]) {
        return None;
    }
    let mut last = at;
    while let Some(Token::Cut(axis)) = tokens.get_mut(last + 1) {
        *axis ^= 1;
        last += 1;
    }
    (last > at).then_some(at + 1..=last)
}

/// Swaps a block and an operator at `at` and `at + 1`, if the expression stays normalized.
fn swap_operator(tokens: &mut [Token], at: usize) -> Option<Changed> {
    let allowed = match (tokens[at], *tokens.get(at + 1)?) {
        (Token::Block(_), cut @ Token::Cut(_)) => {
            let blocks = tokens[..at].iter().filter(|token| is_block(token)).count();
            blocks >= at - blocks + 2 && tokens[at - 1] != cut
        }
        (cut @ Token::Cut(_), Token::Block(_)) => tokens[at + 2] != cut,
        _ => false,
    };
    allowed.then(|| {
        tokens.swap(at, at + 1);
        at..=at + 1
    })
}

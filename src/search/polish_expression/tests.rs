use super::expression::Malformed;
use super::{Expression, Token, Tree};
use crate::anneal::Random;
use crate::search::testing::{random_tokens, unit_rooms};

#[test]
fn a_trees_expression_is_normalized_keeps_the_floorplan_and_round_trips() {
    for seed in 0..300 {
        let tokens = random_tokens(1 + seed as usize % 12, &mut Random::new(seed, 0));
        let tree = Tree::new(&tokens);
        assert_eq!(tree.tokens(), tokens);
        let expression = tree.expression();
        let like_cuts = |pair: &[Token]| pair[0] == pair[1];
        assert!(!expression.tokens().windows(2).any(like_cuts));
        let rooms = [&tokens[..], expression.tokens()].map(unit_rooms);
        for (a, b) in rooms[0].as_flattened().iter().zip(rooms[1].as_flattened()) {
            assert!((a - b).abs() < 1e-12, "{expression}");
        }
        assert_eq!(Tree::new(expression.tokens()).expression(), expression);
        assert_eq!(expression.to_string().parse(), Ok(expression));
    }
}

#[test]
fn a_malformed_expression_is_refused_for_its_fault() {
    for (text, fault) in [
        ("0 1 /", Malformed::Word("/".into())),
        ("0 0 *", Malformed::Blocks),
        ("0 2 *", Malformed::Blocks),
        ("0 * 1", Malformed::Unbalanced),
        ("", Malformed::Unbalanced),
        ("0 1 2 + +", Malformed::NotNormalized),
    ] {
        assert_eq!(text.parse::<Expression>(), Err(fault), "{text}");
    }
}

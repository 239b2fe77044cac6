//! Separates the uses of one label in a sequence, which ANTLR allows and Descant does not.

use descant_workbench::names::{self, Names};

use crate::antlr::model::{Expr, Form, Kind};

/// A further `x=a` gets a name of its own. A further `x+=a` gets a group, so that one accessor gives them all.
pub(super) fn separate(expression: &mut Expr) {
    separate_in(expression, &mut Names::default());
}

fn separate_in(expression: &mut Expr, taken: &mut Names) {
    if let Some(label) = &mut expression.label {
        let name = names::for_rule(&label.name);
        label.name = taken.unique(&name);
        if label.gathers && label.name != name {
            label.name = name;
            let mut inner = expression.clone();
            inner.parts_mut().iter_mut().for_each(separate);
            *expression = Kind::Form(Form::Group, vec![inner]).into();
            return;
        }
    }
    // The parentheses around a mere sequence are not written.
    let is_flat =
        matches!((&expression.kind, expression.parts()), (Kind::Sequence(_), _) | (Kind::Choice(_), [_]));
    if is_flat && expression.label.is_none() {
        expression.parts_mut().iter_mut().for_each(|part| separate_in(part, taken));
    } else {
        expression.parts_mut().iter_mut().for_each(separate);
    }
}

mod names {
    descant_macros::grammar! {
        token Word = r"[a-z]+?";
        pub list = "[" itme* "]";
        item = Word;
    }
}

mod conflict {
    descant_macros::grammar! {
        pub statement = "if" statement ("else" statement)? | "x";
    }
}

mod value {
    descant_macros::grammar! {
        pub flag -> bool = "yes" => { true } | "no";
    }
}

fn main() {}

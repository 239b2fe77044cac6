mod g {
    descant_macros::grammar! {
        token Number = r"[0-9]+";
        pub plain -> u32 = "x" => { true };
        pub fallible -> u32 = n:Number => { let value: u8 = n.parse()?; value == 0 };
        pub argument -> u32 = scaled.with(unknown);
        scaled(by: u32) -> u32 = "s" => { by };
        pub default -> Count = "(" flag ")";
        flag -> bool = "f" => { true };
    }

    type Count = u32;
}

fn main() {}

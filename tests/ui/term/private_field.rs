use welltyped::prelude::*;

mod bank {
    #[derive(Clone, welltyped::Type)]
    pub struct Account {
        pin: i64,
    }
}

fn main() {
    let _ = term! { [account: bank::Account] => account.pin };
}

//~ `pin`
//~ `Account`

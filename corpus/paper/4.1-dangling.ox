//@ run: fault
letprov<'msg, 'm> {
    let msg: &'msg shrd String = {
        let m: (String, String) = (String::from("Howdy"), String::from("Pals"));
        &'m shrd m.0 //~ oxide: WF-StackTyping
    };
    println!("{}", msg);
}

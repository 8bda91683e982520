//@ causes: reborrow-scope
let a: u32 = 1;
let y = {
    let x = &uniq a;
    &uniq *x //~ oxide: WF-StackTyping
};
*y := 2;

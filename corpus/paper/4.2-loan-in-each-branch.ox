//@ oxide: accept
struct Point(u32, u32);
letprov<'a, 'b> {
    let cond: bool = true;
    let pt: Point = Point(3, 2);
    if cond {
        let x: &'a uniq u32 = &'a uniq pt.0;
        *x := 4;
        ()
    } else {
        let p: &'b uniq Point = &'b uniq pt;
        (*p).1 := 5;
        ()
    }
}

fn accepted<'a>(x: &'a uniq (u32, u32)) {
    let y = &uniq (*x).0;
    (*x).1 := 2;
    *y;
}

fn refused<'a>(x: &'a uniq (u32, u32)) {
    let y = &uniq (*x).0;
    (*x).0 := 2; //~ oxide: T-AssignDeref
    *y;
}

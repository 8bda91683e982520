//@ causes: location-insensitive
//@ oxide: accept
//@ run: value
let a: u32 = 1;
let b: u32 = 2;
let kept = &shrd a;
let other = &shrd b;
if a == 1 {
    kept := other;
} else {
    b := 3;
};
*kept;

(* The exponent is known at compile time, so the recursion leaves only multiplications. *)
macro rec product n x =
  if n = 0 then << 1 >> else << $x * $(product (n - 1) x) >>

macro power n = << fun x -> $(product n << x >>) >>

let fifth = $(power 5)
let () = Printf.printf "2^5 = %d\n" (fifth 2)

macro rec power n x = if n = 0 then << 1 >> else << $x * $(power (n - 1) x) >>
static table : (string, int) Hashtbl.t = Hashtbl.create 8
static body : (x : string; y : int |- string expr) = << if y = 0 then "none" else x >>
let cube x = $(power 3 << x >>)

module type Doubler = sig
  type t
  macro double : t expr -> t expr
end
module ~Early = struct let limit = 3 end

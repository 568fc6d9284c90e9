"""The programs that benches/run measures. Each function gives the text of one file, or the files of a folder."""

from __future__ import annotations

Files = dict[str, str]

POWER = """\
macro rec power n x =
  if n = 0 then << 1 >>
  else if n mod 2 = 0 then << let y = $(power (n / 2) x) in y * y >>
  else << $x * $(power (n - 1) x) >>
"""

SMALL_TAIL = """
let rec sum_of f = function
  | [] -> 0
  | first :: rest -> f first + sum_of f rest

let describe name total =
  Printf.sprintf "%s: %d" name total

let () =
  let numbers = List.init 10 (fun n -> n + 1) in
  let total = sum_of power13 numbers in
  if total < 0 then prerr_endline "overflow"
  else print_endline (describe "sum of powers" total)
"""


def block(n: int) -> str:
    """Twenty lines of ordinary OCaml."""
    return f"""\
(* Orders of kind {n}, and what they cost. *)
type order{n} = {{ item{n} : string; count{n} : int; price{n} : float option }}
type state{n} = Waiting{n} | Sent{n} of int * string | Lost{n} of order{n} list

let cost{n} order =
  match order.price{n} with
  | Some price when order.count{n} > 0 -> price *. float_of_int order.count{n}
  | Some _ | None -> 0.

let rec describe{n} ?(prefix = "order") = function
  | Waiting{n} -> prefix ^ " is waiting"
  | Sent{n} (day, address) -> Printf.sprintf "%s went to %s on day %d" prefix address day
  | Lost{n} [] -> describe{n} ~prefix:"nothing" Waiting{n}
  | Lost{n} orders -> String.concat ", " (List.map (fun order -> order.item{n}) orders)

let total{n} orders =
  let sum = ref 0. in
  List.iter (fun order -> sum := !sum +. cost{n} order) orders;
  if !sum > {n}.5 then Ok !sum else Error (describe{n} (Lost{n} orders))

"""


def plain(lines: int) -> str:
    return "".join(block(n) for n in range(lines // 20))


def small(staged: bool) -> str:
    if staged:
        return POWER + "\nlet power13 x =\n  $(power 13 << x >>)\n" + SMALL_TAIL
    function = POWER.replace("macro", "let").replace("<<", "(").replace(">>", ")").replace("$", "")
    return function + "\nlet power13 x =\n  power 13 x\n" + SMALL_TAIL


def one_splice(lines: int) -> str:
    half = lines // 40
    before, after = (map(block, numbers) for numbers in (range(half), range(half, 2 * half)))
    return POWER + "".join(before) + "let power13 x = $(power 13 << x >>)\n" + "".join(after)


def derived_types(count: int, attribute: str) -> str:
    def declaration(n: int) -> str:
        earlier = f"t{n - 1}" if n else "int"
        if n % 2:
            return f"type t{n} = A{n} | B{n} of int * string | C{n} of {earlier} list\n{attribute}\n"
        return f"type t{n} = {{ name{n} : string; size{n} : int; inner{n} : {earlier} option }}\n{attribute}\n"

    return "".join(map(declaration, range(count)))


def comparisons(attribute: str, function: str) -> str:
    """A program that spends its time in a derived `equal` or `compare`."""
    return f"""
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
and item = Empty | Real of float | Entry of {{ name : string; size : int option; parts : int list; flags : bool array }}
and t = item tree {attribute}

let item n =
  if n mod 3 = 0 then Empty
  else if n mod 3 = 1 then Real (float n)
  else Entry {{ name = string_of_int n; size = Some n; parts = [ n; 1; 2 ]; flags = [| true; false |] }}

let rec make depth = if depth = 0 then Leaf else Node (make (depth - 1), item depth, make (depth - 1))
let first, second = (make 12, make 12)
let () = for _ = 1 to 4_000 do ignore (Sys.opaque_identity ({function} first second)) done
"""


def at_compile_time(program: str) -> Files:
    return {"program.ml": program, "main.ml": "module ~Program = Program\nlet () = $(<< () >>)\n"}


def client(n: int, power: str) -> str:
    """One of the modules of the dune project."""
    return block(3 * n) + block(3 * n + 1) + f"let raised x = {power}\n" + block(3 * n + 2)


def many_splices(count: int) -> Files:
    return {"main.ml": POWER + "".join(f"let f{n} x = $(power {n % 16} << x >>)\n" for n in range(count))}


def nested_lets(count: int) -> Files:
    return {
        "main.ml": "macro rec nest n x = if n = 0 then x else << let y = $x + 1 in $(nest (n - 1) << y >>) >>\n"
        f"let f x = $(nest {count} << x >>)\n"
    }


def large_array(count: int) -> Files:
    return {"main.ml": f"let table = $(Expr.of_array Expr.of_int (Array.init {count} (fun n -> n * 7)))\n"}


def many_modules(count: int) -> Files:
    files = {f"m{n}.ml": f"macro add x = << $x + {n} >>\n" for n in range(count)}
    return files | {"main.ml": "".join(f"let f{n} x = $(M{n}.add << x >>)\n" for n in range(count))}


def import_chain(count: int) -> Files:
    files = {f"m{n}.ml": f"macro add x = << $(M{n - 1}.add x) + {n} >>\n" for n in range(1, count)}
    return files | {"m0.ml": "macro add x = x\n", "main.ml": f"let f x = $(M{count - 1}.add << x >>)\n"}


# Each round allocates an array of 1,000 words and its header: 1,250,000 rounds make 10 GB.
CHURN = """\
macro churn rounds =
  let kept = Array.make 16 [||] in
  for round = 1 to rounds do kept.(round land 15) <- Array.make 1000 round done;
  Expr.of_int kept.(0).(0)
let last = $(churn 1_250_000)
"""

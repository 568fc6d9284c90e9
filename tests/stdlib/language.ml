(* The constructs of the language itself. *)
let show name text = Printf.printf "%s: %s\n" name text
let int name n = show name (string_of_int n)
let ints name all = show name (String.concat " " (List.map string_of_int all))
let noisy n = print_int n; print_char ' '; n
let failure name f = show name (match f () with _ -> "returned" | exception e -> Printexc.to_string e)

(* Patterns *)
type shape = Dot | Line of int | Box of int * int | Named of { name : string; mutable size : int } | Void
type wrapped = Wrapped of int [@@unboxed]
type 'a only = { only : 'a } [@@unboxed]

let rank = function
  | Dot | Void -> 0
  | (Line n | Box (n, 0) | Box (0, n)) when n > 5 -> 100 + n
  | Line n | Box (_, n) -> n
  | Named { name = "a" | "b"; size } -> size
  | Named ({ name = "grow"; _ } as r) -> r.size <- r.size + 1; r.size
  | Named r -> String.length r.name

let () =
  ints "rank"
    (List.map rank
       [ Dot; Void; Line 9; Line 2; Box (7, 0); Box (0, 8); Box (3, 0); Box (1, 2); Named { name = "b"; size = 4 };
         Named { name = "grow"; size = 1 }; Named { name = "other"; size = 0 } ])

let rec merge left right =
  match (left, right) with
  | [], all | all, [] -> all
  | x :: xs, y :: _ when x < y -> x :: merge xs right
  | _, y :: ys -> y :: merge left ys

let truth = function _, false, true -> 1 | false, true, _ -> 2 | _, _, false -> 3 | _, _, true -> 4
let booleans = [ false; true ]
let letter = function 'a' .. 'z' | '_' -> 1 | '0' .. '9' -> 2 | '\255' -> 3 | _ -> 4

let keyword = function
  | "and" -> 1 | "as" -> 2 | "do" -> 3 | "else" -> 4 | "for" -> 5 | "fun" -> 6 | "if" -> 7 | "in" -> 8 | "let" -> 9
  | "" -> 10 | _ -> 0

type small = [ `A | `B of int ]

let tag = function #small -> 1 | `C (`B n) -> n | `C _ -> 2 | `D -> 3
let elements = function [||] -> 0 | [| x |] -> x | [| x; 0 |] | [| _; x |] -> -x | _ -> 9
let number = function 0., _ -> 1 | 1.5, 2L -> 2 | _, -1L -> 3 | _ -> 4

let () =
  ints "merge" (merge [ 1; 4; 6 ] [ 2; 3; 9 ]);
  ints "truth" List.(concat_map (fun a -> concat_map (fun b -> map (fun c -> truth (a, b, c)) booleans) booleans) booleans);
  ints "letter" (List.map letter [ 'q'; '_'; '5'; '\255'; ' ' ]);
  ints "keyword" (List.map keyword [ "and"; "fun"; "let"; ""; "zebra"; "for" ]);
  ints "tag" (List.map tag [ `A; `B 4; `C (`B 7); `C `A; `D ]);
  ints "elements" (List.map elements [ [||]; [| 5 |]; [| 6; 0 |]; [| 6; 7 |]; [| 1; 2; 3 |] ]);
  ints "number" (List.map number [ (-0., 0L); (1.5, 2L); (1.5, -1L); (nan, 2L) ]);
  int "unboxed" (let (Wrapped a), { only } = (Wrapped 3, { only = 4 }) in a + only);
  int "lazy pattern" (match (lazy (noisy 1), lazy (noisy 2)) with (lazy 0), (lazy n) -> n | (lazy n), _ -> n)

(* Order of evaluation *)
type triple = { a : int; b : int; c : int }

let () =
  ignore (noisy 1, noisy 2);
  ignore { b = noisy 4; c = noisy 5; a = noisy 3 };
  ignore (max (noisy 6) (noisy 7));
  let x = noisy 8 and y = noisy 9 in
  ignore { (ignore (noisy 10); { a = x; b = y; c = 0 }) with a = noisy 11; c = noisy 12 };
  print_newline ()

(* Labels *)
let labelled ~x ?(y = x * 2) ?z () = x + (10 * y) + (100 * Option.value z ~default:0)
let optional ?(by = 1) n = n + by

let () =
  let later = labelled ~z:(noisy 3) in
  ints "labels" [ labelled ~x:1 (); labelled () ~y:5 ~x:2; later ~x:1 (); labelled ~x:0 ?y:(Some 1) ?z:None () ];
  ints "dropped" (List.map optional [ 1; 2 ])

(* Recursive values and laziness *)
type stream = Next of int * stream Lazy.t

let rec ring = 1 :: 2 :: ring
let rec ones = Next (1, lazy ones)
let rec counted = let calls = ref 0 in fun n -> incr calls; if n = 0 then !calls else counted (n - 1)
let rec table = [| (fun n -> if n = 0 then 0 else step n) |] and step n = 2 + table.(0) (n - 1)
let rec nested = let rec pair = (0, nested) and get () = fst pair in get
let rec taken = let (head, _) = (6, 0) in head :: taken
let rec looping = lazy (Lazy.force looping + 1)

let () =
  ints "recursive" [ List.nth ring 5; (match ones with Next (_, (lazy (Next (n, _)))) -> n); counted 3; step 4 ];
  ints "nested" [ nested (); List.nth taken 3 ];
  failure "looping" (fun () -> Lazy.force looping);
  let once = lazy (noisy 1) in
  let first = Lazy.force once in
  ints "once" [ first; Lazy.force once ]

(* Exceptions and extensible types *)
exception Plain
exception Pair of int * string
exception Fields of { code : int; mutable seen : bool }
exception Renamed = Pair

let caught f =
  match f () with
  | 0 | (exception Plain) -> 0
  | n -> n
  | exception Renamed (n, _) when n > 0 -> n
  | exception Fields ({ code; _ } as r) -> r.seen <- true; code

let local () = let exception Local in ((fun () -> raise Local), fun f -> try f () with Local -> 1 | _ -> 2)

let () =
  ints "caught"
    (List.map caught
       [ (fun () -> 5); (fun () -> raise Plain); (fun () -> raise (Pair (2, "")));
         (fun () -> raise (Fields { code = 3; seen = false })) ]);
  let (throw, catch), (_, other) = (local (), local ()) in
  ints "generative" [ catch throw; other throw ];
  failure "division" (fun () -> 1 / 0);
  failure "bounds" (fun () -> [| 1 |].(1));
  ints "lines" [ (try assert false with Assert_failure (_, line, _) -> line); __LINE__ ];
  int "column" (try (match 1 with 0 -> 0) with Match_failure (_, _, column) -> column)

(* Binding operators *)
let ( let* ) = Option.bind
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let () = ints "operators" (Option.to_list (let* a = Some 1 and* b = Some 2 and* c = Some 3 in Some (a + (b * c))))

(* Effects *)
type _ Effect.t += Ask : int Effect.t | Tell : int -> unit Effect.t

let told body =
  match body () with
  | last -> [ last ]
  | exception Exit -> [ -1 ]
  | effect Tell n, k -> n :: Effect.Deep.continue k ()

let () =
  let body () = Effect.perform (Tell (Effect.perform Ask)); Effect.perform (Tell 2); Effect.perform Ask in
  ints "effects" (try told body with effect Ask, k -> Effect.Deep.continue k 7);
  ints "discontinued" (try told body with effect Ask, k -> Effect.Deep.discontinue k Exit);
  ints "unhandled" (try told body with Effect.Unhandled Ask -> [ 0 ]);
  int "twice"
    (try Effect.perform Ask with
     | effect Ask, k -> (
         let first = Effect.Deep.continue k 1 in
         try Effect.Deep.continue k 2 with Effect.Continuation_already_resumed -> first));
  let open Effect.Shallow in
  let rec count : type a. (a, int) continuation -> a -> int -> int =
   fun k value next ->
    let effc (type b) (request : b Effect.t) : ((b, int) continuation -> int) option =
      match request with Ask -> Some (fun k -> count k next (next + 1)) | _ -> None
    in
    continue_with k value { retc = Fun.id; exnc = raise; effc }
  in
  int "shallow" (count (fiber (fun n -> let a = Effect.perform Ask in n + (10 * a) + (100 * Effect.perform Ask))) 1 2)

(* Modules *)
module type Counter = sig val next : unit -> int exception Done end

module Make (Start : sig val first : int end) () : Counter = struct
  include Start
  open struct let state = ref first end
  exception Done
  let next () = incr state; !state
end

let counter first = (module Make (struct let first = first end) () : Counter)

let parity n =
  let module Both = struct
    module rec Even : sig val holds : int -> bool end = struct let holds n = n = Base.zero || Odd.holds (n - 1) end
    and Odd : sig val holds : int -> bool end = struct let even = Even.holds let holds n = n <> 0 && even (n - 1) end
    and Base : sig val zero : int end = struct let zero = 0 end
  end in
  Bool.to_int (Both.Even.holds n)

module rec Tree : sig type t = Node of Forest.t val compare : t -> t -> int end = struct
  type t = Node of Forest.t
  let compare (Node a) (Node b) = Forest.compare a b
end
and Forest : (Set.S with type elt = Tree.t) = Set.Make (Tree)

let () =
  let (module A), (module B) = (counter 1, counter 10) in
  ignore (A.next ());
  ints "modules" [ A.next (); B.next (); (try raise A.Done with B.Done -> 0 | A.Done -> 1); parity 10; parity 7 ];
  let leaf = Tree.Node Forest.empty in
  int "forest" (Forest.cardinal (Forest.of_list [ leaf; Node (Forest.singleton leaf); leaf ]))

include struct exception Included end

let () =
  let module Local = struct exception Inside end in
  let module A = (val counter 0) in
  show "names" (String.concat " " (List.map Printexc.to_string [ Plain; Included; Local.Inside; A.Done ]))

(* Objects *)
class virtual named prefix = object (self)
  val mutable calls = 0
  method virtual name : string
  method private touch = calls <- calls + 1
  method describe = self#touch; prefix ^ self#name
  initializer print_string "named "
end

class point = let made = ref 0 in fun ?(x = 0) y -> object
  inherit named "point " as super
  val x = x
  method name = Printf.sprintf "%d,%d" x y
  method! describe = let text = super#describe in Printf.sprintf "%s (%d of %d)" text calls !made
  method moved by = {< x = x + by >}
  method inner = object method outer = x end
  initializer incr made; print_string "point "
end

let () =
  let make = new point ~x:1 in
  let first = make 2 in
  let second = make 3 in
  show "object" first#describe;
  show "copy" (first#moved 5)#describe;
  show "other" second#describe;
  ints "objects" [ (second#moved 1)#inner#outer; Bool.to_int (first = first); Bool.to_int (first = Oo.copy first) ]

class sealed : object method own : int end = object (self)
  val secret = 1
  method private helper = 10
  method own = secret + self#helper
end

class shown = object val shared = 3 end

class heir = object (self)
  inherit sealed
  inherit shown
  val secret = 2
  method helper = 20
  method both = (object inherit sealed method outer = shared end)#outer + secret + self#helper
end

let () = let o = new heir in ints "hidden" [ o#own; o#both ]

(* Big arrays *)
let () =
  let open Bigarray in
  let grid = Array2.init int8_signed fortran_layout 2 3 (fun row column -> (100 * row) + column) in
  let column = Array2.slice_right grid 2 in
  column.{1} <- 7;
  ints "bigarray" [ grid.{1, 2}; grid.{2, 3}; (Array2.sub_right grid 2 2).{1, 2}; Array1.dim column ];
  Printf.printf "%h %h %.2h\n" (Array1.of_array float16 c_layout [| 0.1 |]).{0} 1e-310 1.999

(* The same samples are made twice: at compile time to be fused, and at run time to be modelled. *)

open Strymonas

macro indivisible n x = << $x mod $(Expr.of_int n) <> 0 >>

macro rec stream (pipeline : Model.t) p =
  match pipeline with
  | Of_arr -> of_arr << Array.of_list (Model.list_of $p) >>
  | Of_list -> of_list << Model.list_of $p >>
  | Of_string -> of_string << Model.string_of $p >> |> map (fun c -> << Char.code $c >>)
  | Iota -> iota p
  | From_to n -> from_to p << $p + $(Expr.of_int n) >>
  | Unfold -> unfold (fun seed -> << Model.halve $seed >>) p
  | Map (n, rest) -> stream rest p |> map (fun x -> << ($x * $(Expr.of_int n)) + $p >>)
  | Filter (n, rest) -> stream rest p |> filter (indivisible n)
  | Take (n, rest) -> stream rest p |> take (Expr.of_int n)
  | Drop (n, rest) -> stream rest p |> drop (Expr.of_int n)
  | Take_while (n, rest) -> stream rest p |> take_while (indivisible n)
  | Drop_while (n, rest) -> stream rest p |> drop_while (indivisible n)
  | Scan rest -> stream rest p |> scan (fun sum x -> << $sum + $x >>) p
  | Map_accum rest -> stream rest p |> map_accum (fun last x -> << $x, $x - $last >>) p
  | Flat_map (outer, inner) -> stream outer p |> flat_map (stream inner)
  | Zip (left, right) -> zip_with (fun x y -> << (3 * $x) - $y >>) (stream left p) (stream right p)

let fused = $(Expr.of_list (fun pipeline -> << fun p -> $(to_list (stream pipeline <<p>>)) >>) (~Model.samples ()))

let compare_with_model pipeline run =
  let show elements = String.concat " " (List.map string_of_int elements) in
  for p = -3 to 24 do
    Check.equal ~show (Printf.sprintf "%s, of %d" (Model.show pipeline) p) ~expected:(Model.elements pipeline p) (run p)
  done

let () = List.iter2 compare_with_model (Model.samples ()) fused

open ~Fmt

macro rec print : type a r. (string expr -> r expr) -> (a, r) t -> a expr =
  fun finish format ->
    match format with
    | Int -> << fun n -> $(finish << string_of_int n >>) >>
    | Lit text -> finish (Expr.of_string text)
    | Cat (left, right) ->
      print (fun l -> print (fun r -> finish << $l ^ $r >>) right) left

macro sprintf format = print (fun text -> text) format

(* The format is gone from the expansion, and [pair] has type [int -> int -> string]. *)
let pair = $(sprintf (Lit "(" % Int % Lit ", " % Int % Lit ")"))
let () = print_endline (pair 3 4)

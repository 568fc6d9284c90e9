open CamlinternalFormatBasics

type segment =
  | Literal of string
  | Byte of char expr
  | Copy of string expr
  | Written of { length : int expr; write : bytes expr -> int expr -> unit expr }
  | Unbounded

type t = { segments : 'r. (segment list -> 'r expr) -> 'r expr }
type amount = Known of int | Given of int expr
type padding = (padty * amount) option

macro of_segments segments = { segments = (fun next -> next segments) }
macro literal text = of_segments [ Literal text ]
macro of_string code = { segments = (fun next -> << let text = $code in $(next [ Copy <<text>> ]) >>) }

macro rec concat = function
  | [] -> of_segments []
  | first :: rest ->
    let join left right =
      match left, right with
      | [ Literal a ], Literal b :: right -> Literal (a ^ b) :: right
      | _ -> left @ right
    in
    { segments = (fun next ->
        first.segments (fun left -> (concat rest).segments (fun right -> next (join left right)))) }

macro code_of_amount = function Known n -> Expr.of_int n | Given n -> n
macro risk_of = function Known n when n < 1_000_000 -> [] | _ -> [ Unbounded ]

macro plus a b =
  match Expr.to_int a, Expr.to_int b with
  | Some a, Some b -> Expr.of_int (a + b)
  | Some 0, None -> b
  | None, Some 0 -> a
  | _ -> << $a + $b >>

macro rec sequence = function
  | [] -> << () >>
  | [ last ] -> last
  | first :: rest -> << $first; $(sequence rest) >>

macro length_of = function
  | Literal text -> Expr.of_int (String.length text)
  | Byte _ -> << 1 >>
  | Copy text -> << String.length $text >>
  | Written { length; _ } -> length
  | Unbounded -> << 0 >>

(* The writes are unchecked, so the total must not wrap around. A few strings cannot make it. *)
macro total_length segments =
  let lengths = List.map length_of segments in
  let known = List.fold_left ( + ) 0 (List.filter_map Expr.to_int lengths) in
  let others = List.filter (fun length -> Option.is_none (Expr.to_int length)) lengths in
  let risky = List.length others > 24 || List.exists (function Unbounded -> true | _ -> false) segments in
  let add = if risky then fun a b -> << Printing.add $a $b >> else plus in
  List.fold_left add (Expr.of_int known) others

macro write out at = function
  | Literal text when String.length text <= 4 ->
    List.init (String.length text) (fun i -> << Bytes.unsafe_set $out $(at i) $(Expr.of_char text.[i]) >>)
  | Literal text ->
    [ << Bytes.unsafe_blit_string $(Expr.of_string text) 0 $out $(at 0) $(Expr.of_int (String.length text)) >> ]
  | Byte c -> [ << Bytes.unsafe_set $out $(at 0) $c >> ]
  | Copy text -> [ << Bytes.unsafe_blit_string $text 0 $out $(at 0) (String.length $text) >> ]
  | Written { write; _ } -> [ write out (at 0) ]
  | Unbounded -> []

(* The position is a variable [base], or 0, and a known [offset] from it. *)
macro rec write_all out base offset = function
  | [] -> << Bytes.unsafe_to_string $out >>
  | segment :: rest ->
    let at i = plus base (Expr.of_int (offset + i)) in
    let length = length_of segment in
    let after =
      match Expr.to_int length, rest with
      | Some length, _ -> write_all out base (offset + length) rest
      | None, [] -> write_all out base offset []
      | None, _ -> << let at = $(plus (at 0) length) in $(write_all out <<at>> 0 rest) >>
    in
    List.fold_right (fun first rest -> << $first; $rest >>) (write out at segment) after

macro string_of_segments = function
  | [] -> << "" >>
  | [ Literal text ] -> Expr.of_string text
  | [ Copy text ] -> text
  | segments -> << let out = Bytes.create $(total_length segments) in $(write_all <<out>> << 0 >> 0 segments) >>

macro to_string text = text.segments string_of_segments

macro output ~string ~char text =
  text.segments (function
    | [ Byte c ] -> char c
    | [ Literal text ] when String.length text = 1 -> char (Expr.of_char text.[0])
    | segments -> string (string_of_segments segments))

macro pad_with_spaces padding text =
  match padding with
  | None -> text
  | Some (side, width) ->
    let before, after =
      match side, width with
      | Left, Known n -> None, Some (Expr.of_int n)
      | Left, Given n -> None, Some << abs $n >>
      | Right, Known n -> Some (Expr.of_int n), None
      | Right, Given n -> Some n, Some << - $n >>
      | Zeros, Known _ -> None, None
      | Zeros, Given n -> None, Some << - $n >>
    in
    let spaces width segments next =
      match width with
      | None -> next []
      | Some width -> <<
        let gap = Printing.gap $width $(total_length segments) in
        $(next [ Written { length = <<gap>>; write = (fun out at -> << Printing.fill $out $at gap ' ' >>) } ]) >>
    in
    { segments = (fun next ->
        text.segments (fun segments ->
          spaces before segments (fun before ->
            spaces after segments (fun after -> next (risk_of width @ before @ segments @ after))))) }

macro pad padding text =
  match padding with
  | Some (Zeros, width) ->
    pad_with_spaces padding (of_string << Printing.pad_with_zeros $(code_of_amount width) $(to_string text) >>)
  | _ -> pad_with_spaces padding text

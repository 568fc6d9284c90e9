open CamlinternalFormatBasics

(* A format's type depends on its text, so it is built at one fixed type and checked afterwards. *)
external retype : 'a -> 'b = "%identity"

type untyped = (unit, unit, unit, unit, unit, unit) fmt
type size = Absent | Fixed of int | Star

(* What stands between a [%] and its letter. *)
type spec = { start : int; skip : bool; flags : string; width : size; precision : size }
type source = { text : string; lenient : bool }

let quoted text = "\"" ^ String.escaped text ^ "\""
let quoted_char c = "'" ^ Char.escaped c ^ "'"
let fail source problem = failwith ("invalid format " ^ quoted source.text ^ ": " ^ problem)

let fail_at source i problem =
  fail source ("at character number " ^ string_of_int i ^ ", " ^ problem)

let char_at source i stop =
  if i < stop then source.text.[i] else fail_at source stop "unexpected end of format"

let slice source start stop = String.sub source.text start (stop - start)
let rec span p text i stop = if i < stop && p text.[i] then span p text (i + 1) stop else i
let is_digit c = '0' <= c && c <= '9'

let natural source i stop =
  let next = span is_digit source.text i stop in
  ignore (char_at source next stop);
  match if next = i then Some 0 else int_of_string_opt (slice source i next) with
  | Some n when n <= Sys.max_string_length -> (n, next)
  | _ ->
      fail source
        ("integer " ^ slice source i next ^ " is greater than the limit "
        ^ string_of_int Sys.max_string_length)

(* Reads from just after the [%] at [start]; also gives the index of the letter. *)
let read_spec source start stop =
  let skip = char_at source (start + 1) stop = '_' in
  let first = if skip then start + 2 else start + 1 in
  let i = span (String.contains "0-+# ") source.text first stop in
  let flags = slice source first i in
  if not source.lenient then
    String.iteri
      (fun k c ->
        if String.index flags c < k then fail_at source (first + k) ("duplicate flag " ^ quoted_char c))
      flags;
  let size i =
    match char_at source i stop with
    | '*' -> (Star, i + 1)
    | '0' .. '9' -> let n, next = natural source i stop in (Fixed n, next)
    | _ -> (Absent, i)
  in
  let width, i = size i in
  if char_at source i stop <> '.' then ({ start; skip; flags; width; precision = Absent }, i)
  else
    let sign = char_at source (i + 1) stop in
    let signed = source.lenient && (sign = '+' || sign = '-') in
    let precision, next = size (if signed then i + 2 else i + 1) in
    if precision = Absent && not source.lenient then fail_at source i "'.' without precision";
    let flags = if signed && sign = '-' && width = Absent then flags ^ "-" else flags in
    ({ start; skip; flags; width; precision = (if precision = Absent then Fixed 0 else precision) }, next)

let has spec flag = String.contains spec.flags flag

let padding ~zeros spec size : (unit, unit) padding =
  let side = if has spec '-' then Left else if zeros && has spec '0' then Zeros else Right in
  match size with
  | Fixed n -> Lit_padding (side, n)
  | Star -> retype (Arg_padding side)
  | Absent -> if has spec '0' && side <> Left then Lit_padding (Right, 0) else No_padding

let precision spec : (unit, unit) precision =
  match spec.precision with
  | Absent -> No_precision
  | Fixed n -> Lit_precision n
  | Star -> retype Arg_precision

let int_conv spec letter =
  let plus = has spec '+' and space = has spec ' ' and hash = has spec '#' in
  match letter with
  | 'd' -> if plus then Int_pd else if space then Int_sd else if hash then Int_Cd else Int_d
  | 'i' -> if plus then Int_pi else if space then Int_si else if hash then Int_Ci else Int_i
  | 'x' -> if hash then Int_Cx else Int_x
  | 'X' -> if hash then Int_CX else Int_X
  | 'o' -> if hash then Int_Co else Int_o
  | _ -> if hash && not (plus || space) then Int_Cu else Int_u

let float_conv spec letter =
  ( (if has spec '+' then Float_flag_p else if has spec ' ' then Float_flag_s else Float_flag_),
    match letter with
    | 'f' -> Float_f | 'e' -> Float_e | 'E' -> Float_E | 'g' -> Float_g | 'G' -> Float_G
    | 'h' -> Float_h | 'H' -> Float_H
    | _ -> if has spec '#' then Float_CF else Float_F )

(* Reads from just after [%\[]; also gives the index after the closing bracket. *)
let read_set source i stop =
  let set = Bytes.make 32 '\000' in
  let add low high =
    for n = Char.code low to Char.code high do
      Bytes.set_uint8 set (n lsr 3) (Bytes.get_uint8 set (n lsr 3) lor (1 lsl (n land 7)))
    done
  in
  let member i =
    match char_at source i stop with
    | '%' when String.contains "%@" (char_at source (i + 1) stop) -> (source.text.[i + 1], i + 2)
    | '%' -> fail_at source (i + 1) "'%' alone is not accepted in character sets, use %% instead"
    | c -> (c, i + 1)
  in
  let rec members ~first i =
    match char_at source i stop with
    | ']' when not first -> i + 1
    | '-' when not first -> add '-' '-'; members ~first (i + 1)
    | _ ->
        let low, i = member i in
        let ranged = char_at source i stop = '-' && char_at source (i + 1) stop <> ']' in
        let high, i = if ranged then member (i + 1) else (low, i) in
        add low high;
        members ~first:false i
  in
  let negated = char_at source i stop = '^' in
  let next = members ~first:true (if negated then i + 1 else i) in
  let flip c = if negated then Char.chr (Char.code c lxor 255) else c in
  (String.map flip (Bytes.to_string set), next)

(* The index of the [%] that closes a sub-format. *)
let rec closing source i stop closer =
  if i >= stop then
    fail source
      ("unclosed sub-format, expected \"%" ^ String.make 1 closer ^ "\" at character number "
     ^ string_of_int stop)
  else if source.text.[i] <> '%' then closing source (i + 1) stop closer
  else
    let letter = if char_at source (i + 1) stop = '_' then i + 2 else i + 1 in
    let past inner = closing source (closing source (letter + 1) stop inner + 2) stop closer in
    match char_at source letter stop with
    | c when c = closer && letter = i + 1 -> i
    | '{' -> past '}'
    | '(' -> past ')'
    | (')' | '}') as c ->
        fail_at source letter ("character " ^ quoted_char closer ^ " expected, read " ^ quoted_char c)
    | _ -> closing source (letter + 1) stop closer

(* The integers of [<1 2>] at [i], with the index after the bracket. *)
let bracketed_integers source i stop =
  let close = span (fun c -> c <> '>') source.text i stop in
  if i >= stop || source.text.[i] <> '<' || close = stop then None
  else
    let words = List.filter (( <> ) "") (String.split_on_char ' ' (slice source (i + 1) close)) in
    let decimal word = String.for_all (fun c -> is_digit c || c = '-') word in
    let numbers = List.filter_map int_of_string_opt (List.filter decimal words) in
    if List.compare_lengths words numbers = 0 then Some (numbers, close + 1) else None

let rec sequence source i stop : untyped =
  let next = span (fun c -> c <> '%' && c <> '@') source.text i stop in
  let rest =
    if next = stop then End_of_format
    else if source.text.[next] = '%' then conversion source next stop
    else hint source next stop
  in
  match next - i with
  | 0 -> rest
  | 1 -> Char_literal (source.text.[i], rest)
  | _ -> String_literal (slice source i next, rest)

and hint source start stop : untyped =
  let i = start + 2 in
  let before next hint = Formatting_lit (hint, sequence source next stop) in
  let opening make =
    let close = span (fun c -> c <> '>') source.text i stop in
    let next = if i < stop && source.text.[i] = '<' && close < stop then close + 1 else i in
    let inner = Format (sequence source i next, slice source i next) in
    Formatting_gen (make inner, sequence source next stop)
  in
  if start + 1 = stop then Char_literal ('@', End_of_format)
  else
    match source.text.[start + 1] with
    | '[' -> opening (fun inner -> Open_box inner)
    | '{' -> opening (fun inner -> Open_tag inner)
    | ']' -> before i Close_box
    | '}' -> before i Close_tag
    | ',' -> before i (Break ("@,", 0, 0))
    | ' ' -> before i (Break ("@ ", 1, 0))
    | '?' -> before i FFlush
    | '\n' -> before i Force_newline
    | '.' -> before i Flush_newline
    | '@' -> before i Escaped_at
    | '%' when i < stop && source.text.[i] = '%' -> before (i + 1) Escaped_percent
    | '%' -> Char_literal ('@', sequence source (start + 1) stop)
    | ';' -> (
        match bracketed_integers source i stop with
        | Some ([ width ], next) -> before next (Break (slice source start next, width, 0))
        | Some ([ width; offset ], next) -> before next (Break (slice source start next, width, offset))
        | _ -> before i (Break ("@;", 1, 0)))
    | c -> (
        match bracketed_integers source (start + 1) stop with
        | Some ([ size ], next) -> before next (Magic_size (slice source start next, size))
        | _ -> before i (Scan_indic c))

and conversion source start stop : untyped =
  let spec, i = read_spec source start stop in
  let letter = char_at source i stop in
  let refuse letter option =
    fail_at source spec.start
      (option ^ " is incompatible with '" ^ String.make 1 letter ^ "' in sub-format "
      ^ quoted (slice source start (i + 1)))
  in
  let allow flags =
    if not source.lenient then
      String.iter (fun c -> if not (String.contains flags c) then refuse letter (quoted_char c)) spec.flags
  in
  let fixed size =
    match size with
    | Fixed n -> Some n
    | Absent -> None
    | Star -> refuse (if spec.skip then '_' else letter) "'*'"
  in
  let width () = if spec.width = Absent && has spec '0' then Some 0 else fixed spec.width in
  (* On text, a precision without a width is taken as the width. *)
  let text_size = if spec.width = Absent && not (has spec '0') then spec.precision else spec.width in
  let text_pad () = retype (padding ~zeros:false spec text_size) in
  let rest ?(from = i + 1) () = sequence source from stop in
  let either : 'a 'b. ?from:int -> (unit -> 'a) -> (untyped -> 'b) -> untyped =
   fun ?from ignored kept ->
    if spec.skip then Ignored_param (retype (ignored ()), rest ?from ()) else retype (kept (rest ?from ()))
  in
  let integer kind letter from =
    allow (if letter = 'd' || letter = 'i' then "0-+# " else "0-#");
    let conv = int_conv spec letter and prec () = retype (precision spec) in
    let pad = padding ~zeros:(spec.precision = Absent) spec spec.width in
    let either ignored kept = either ~from ignored kept in
    match kind with
    | 'l' -> either (fun () -> Ignored_int32 (conv, width ())) (fun r -> Int32 (conv, pad, prec (), r))
    | 'L' -> either (fun () -> Ignored_int64 (conv, width ())) (fun r -> Int64 (conv, pad, prec (), r))
    | 'n' ->
        either (fun () -> Ignored_nativeint (conv, width ())) (fun r -> Nativeint (conv, pad, prec (), r))
    | _ -> either (fun () -> Ignored_int (conv, width ())) (fun r -> Int (conv, pad, prec (), r))
  in
  let counter which =
    either (fun () -> Ignored_scan_get_counter which) (fun r -> Scan_get_counter (which, r))
  in
  let plain make = if spec.skip then refuse letter "'_'" else (allow ""; make (rest ())) in
  let sub_format closer =
    let close = closing source (i + 1) stop closer in
    (CamlinternalFormatTyping.type_of (sequence source (i + 1) close), close + 2)
  in
  match letter with
  | ',' -> plain (fun r -> r)
  | '!' -> plain (fun r -> Flush r)
  | '%' | '@' -> plain (fun r -> Char_literal (letter, r))
  | 'a' -> plain (fun r -> retype (Alpha r))
  | 't' -> plain (fun r -> retype (Theta r))
  | 'r' -> either (fun () -> Ignored_reader) (fun r -> Reader r)
  | 'c' when width () = Some 0 -> either (fun () -> Ignored_scan_next_char) (fun r -> Scan_next_char r)
  | 'c' -> allow ""; either (fun () -> Ignored_char) (fun r -> Char r)
  | 'C' -> allow ""; either (fun () -> Ignored_caml_char) (fun r -> Caml_char r)
  | 's' ->
      allow "-";
      either (fun () -> Ignored_string (fixed text_size)) (fun r -> String (text_pad (), r))
  | 'S' ->
      allow "-";
      either (fun () -> Ignored_caml_string (fixed text_size)) (fun r -> Caml_string (text_pad (), r))
  | 'b' | 'B' ->
      allow "-";
      either (fun () -> Ignored_bool (fixed text_size)) (fun r -> Bool (text_pad (), r))
  | 'd' | 'i' | 'x' | 'X' | 'o' | 'u' -> integer ' ' letter (i + 1)
  | ('l' | 'n' | 'L') when i + 1 < stop && String.contains "dixXou" source.text.[i + 1] ->
      integer letter source.text.[i + 1] (i + 2)
  | 'l' -> counter Line_counter
  | 'n' -> counter Char_counter
  | 'L' | 'N' -> counter Token_counter
  | 'f' | 'e' | 'E' | 'g' | 'G' | 'F' | 'h' | 'H' ->
      let pad = padding ~zeros:true spec spec.width in
      either
        (fun () -> Ignored_float (width (), fixed spec.precision))
        (fun r -> Float (float_conv spec letter, pad, retype (precision spec), r))
  | '{' ->
      let ty, from = sub_format '}' in
      either ~from (fun () -> Ignored_format_arg (width (), ty)) (fun r -> Format_arg (width (), ty, r))
  | '(' ->
      let ty, from = sub_format ')' in
      either ~from
        (fun () -> Ignored_format_subst (width (), ty))
        (fun r -> Format_subst (width (), ty, r))
  | '[' ->
      let set, from = read_set source (i + 1) stop in
      either ~from
        (fun () -> Ignored_scan_char_set (width (), set))
        (fun r -> Scan_char_set (width (), set, r))
  | '-' | '+' | '#' | ' ' | '_' ->
      fail_at source start
        ("flag " ^ quoted_char letter ^ " is only allowed after the '%', before padding and precision")
  | _ -> fail_at source i ("invalid conversion \"%" ^ String.make 1 letter ^ "\"")

let parse ~lenient text = retype (sequence { text; lenient } 0 (String.length text))

let box text =
  let stop = String.length text in
  let refuse () = failwith ("invalid box description " ^ quoted text) in
  let blanks i = span (fun c -> c = ' ' || c = '\t') text i stop in
  let name_start = blanks 0 in
  let name_end = span (fun c -> 'a' <= c && c <= 'z') text name_start stop in
  let number_start = blanks name_end in
  let number_end = span (fun c -> is_digit c || c = '-') text number_start stop in
  let indent =
    match String.sub text number_start (number_end - number_start) with
    | "" -> 0
    | digits -> ( try int_of_string digits with Failure _ -> refuse ())
  in
  if blanks number_end < stop then refuse ();
  match String.sub text name_start (name_end - name_start) with
  | "" | "b" -> (indent, Pp_box)
  | "h" -> (indent, Pp_hbox)
  | "v" -> (indent, Pp_vbox)
  | "hv" -> (indent, Pp_hvbox)
  | "hov" -> (indent, Pp_hovbox)
  | _ -> refuse ()

open CamlinternalFormatBasics

(* The constructors of [fmtty] determine its parameters, so a type can be built by its shape alone
   and compared with [=]. *)
external retype : 'a -> 'b = "%identity"

type shape = (unit, unit, unit, unit, unit, unit) fmtty

let reveal (type a b c d e f) (ignored : (a, b, c, d, e, f) ignored) rest =
  let pad : type x y. pad_option -> (x, y) padding = function
    | None -> retype No_padding
    | Some width -> retype (Lit_padding (Right, width))
  in
  let prec : type x y. prec_option -> (x, y) precision = function
    | None -> retype No_precision
    | Some digits -> retype (Lit_precision digits)
  in
  match ignored with
  | Ignored_char -> retype (Char rest)
  | Ignored_caml_char -> retype (Caml_char rest)
  | Ignored_string w -> retype (String (pad w, rest))
  | Ignored_caml_string w -> retype (Caml_string (pad w, rest))
  | Ignored_int (conv, w) -> retype (Int (conv, pad w, No_precision, rest))
  | Ignored_int32 (conv, w) -> retype (Int32 (conv, pad w, No_precision, rest))
  | Ignored_nativeint (conv, w) -> retype (Nativeint (conv, pad w, No_precision, rest))
  | Ignored_int64 (conv, w) -> retype (Int64 (conv, pad w, No_precision, rest))
  | Ignored_float (w, p) -> retype (Float ((Float_flag_, Float_f), pad w, prec p, rest))
  | Ignored_bool w -> retype (Bool (pad w, rest))
  | Ignored_format_arg (w, ty) -> retype (Format_arg (w, ty, rest))
  | Ignored_format_subst (w, ty) -> retype (Format_subst (w, retype ty, rest))
  | Ignored_reader -> retype (Reader rest)
  | Ignored_scan_char_set (w, set) -> retype (Scan_char_set (w, set, rest))
  | Ignored_scan_get_counter counter -> retype (Scan_get_counter (counter, rest))
  | Ignored_scan_next_char -> retype (Scan_next_char rest)

let star_width : type a b. (a, b) padding -> shape -> shape =
 fun pad ty -> match pad with Arg_padding _ -> retype (Int_ty ty) | _ -> ty

let star_precision : type a b. (a, b) precision -> shape -> shape =
 fun prec ty -> match prec with Arg_precision -> retype (Int_ty ty) | _ -> ty

let rec custom_arguments : type a b c. (a, b, c) custom_arity -> shape -> shape =
 fun arity ty ->
  match arity with
  | Custom_zero -> ty
  | Custom_succ fewer -> retype (Any_ty (custom_arguments fewer ty))

let rec shape_of : type a b c d e f. (a, b, c, d, e, f) fmt -> shape =
 fun fmt ->
  let number pad prec ty = star_width pad (star_precision prec (retype ty)) in
  match fmt with
  | End_of_format -> End_of_fmtty
  | Char r -> retype (Char_ty (shape_of r))
  | Caml_char r -> retype (Char_ty (shape_of r))
  | Scan_next_char r -> retype (Char_ty (shape_of r))
  | String (pad, r) -> number pad No_precision (String_ty (shape_of r))
  | Caml_string (pad, r) -> number pad No_precision (String_ty (shape_of r))
  | Bool (pad, r) -> number pad No_precision (Bool_ty (shape_of r))
  | Int (_, pad, prec, r) -> number pad prec (Int_ty (shape_of r))
  | Int32 (_, pad, prec, r) -> number pad prec (Int32_ty (shape_of r))
  | Nativeint (_, pad, prec, r) -> number pad prec (Nativeint_ty (shape_of r))
  | Int64 (_, pad, prec, r) -> number pad prec (Int64_ty (shape_of r))
  | Float (_, pad, prec, r) -> number pad prec (Float_ty (shape_of r))
  | Flush r -> shape_of r
  | String_literal (_, r) -> shape_of r
  | Char_literal (_, r) -> shape_of r
  | Formatting_lit (_, r) -> shape_of r
  | Formatting_gen ((Open_tag (Format (inner, _)) | Open_box (Format (inner, _))), r) ->
      concat_fmtty (shape_of inner) (shape_of r)
  | Format_arg (_, ty, r) -> retype (Format_arg_ty (ty, shape_of r))
  | Format_subst (_, ty, r) -> retype (Format_subst_ty (retype ty, retype ty, shape_of r))
  | Alpha r -> retype (Alpha_ty (shape_of r))
  | Theta r -> retype (Theta_ty (shape_of r))
  | Reader r -> retype (Reader_ty (shape_of r))
  | Scan_char_set (_, _, r) -> retype (String_ty (shape_of r))
  | Scan_get_counter (_, r) -> retype (Int_ty (shape_of r))
  | Ignored_param (Ignored_reader, r) -> retype (Ignored_reader_ty (shape_of r))
  | Ignored_param (Ignored_format_subst (_, ty), r) -> concat_fmtty (retype ty) (shape_of r)
  | Ignored_param (_, r) -> shape_of r
  | Custom (arity, _, r) -> custom_arguments arity (shape_of r)

let type_of fmt = retype (shape_of fmt)
let has_type fmt ty = shape_of fmt = retype ty

(* A type as the conversions that stand for it, with those inside [%( %)] but not [%{ %}] apart. *)
let rec conversions :
    type a b c d e f g h i j k l. (a, b, c, d, e, f, g, h, i, j, k, l) fmtty_rel -> string list =
  function
  | End_of_fmtty -> []
  | Char_ty r -> "%c" :: conversions r
  | String_ty r -> "%s" :: conversions r
  | Int_ty r -> "%i" :: conversions r
  | Int32_ty r -> "%li" :: conversions r
  | Nativeint_ty r -> "%ni" :: conversions r
  | Int64_ty r -> "%Li" :: conversions r
  | Float_ty r -> "%f" :: conversions r
  | Bool_ty r -> "%B" :: conversions r
  | Alpha_ty r -> "%a" :: conversions r
  | Theta_ty r -> "%t" :: conversions r
  | Any_ty r -> "%?" :: conversions r
  | Reader_ty r -> "%r" :: conversions r
  | Ignored_reader_ty r -> "%_r" :: conversions r
  | Format_arg_ty (inner, r) -> ("%{" ^ String.concat "" (conversions inner) ^ "%}") :: conversions r
  | Format_subst_ty (inner, _, r) -> ("%(" :: conversions inner) @ ("%)" :: conversions r)

let string_of_type ty = String.concat "" (conversions ty)
let total weight ty = List.fold_left (fun sum conversion -> sum + weight conversion) 0 (conversions ty)
let arity ty = total (function "%a" -> 2 | "%)" | "%_r" -> 0 | _ -> 1) ty
let readers ty = total (function "%r" | "%_r" -> 1 | _ -> 0) ty

let string_of_hint = function
  | Close_box -> "@]"
  | Close_tag -> "@}"
  | Break (text, _, _) | Magic_size (text, _) -> text
  | FFlush -> "@?"
  | Force_newline -> "@\n"
  | Flush_newline -> "@."
  | Escaped_at -> "@@"
  | Escaped_percent -> "@%"
  | Scan_indic c -> "@" ^ String.make 1 c

let in_set set c = Char.code set.[Char.code c lsr 3] land (1 lsl (Char.code c land 7)) <> 0
let quote_percent text = String.concat "%%" (String.split_on_char '%' text)

let string_of_set set =
  let negated = in_set set '\000' in
  let has n = 0 < n && n < 256 && in_set set (Char.chr n) <> negated in
  let alone c = has (Char.code c) && not (has (Char.code c - 1) && has (Char.code c + 1)) in
  let text = function 37 -> "%%" | 64 -> "%@" | n -> String.make 1 (Char.chr n) in
  let special n = n = Char.code ']' || n = Char.code '-' in
  let rec run_end n = if has (n + 1) then run_end (n + 1) else n in
  let rec ranges n =
    if n > 255 then ""
    else if (not (has n)) || special n then ranges (n + 1)
    else
      let last = run_end n in
      let last = if special last then last - 1 else last in
      (if last = n then text n else text n ^ (if last > n + 1 then "-" else "") ^ text last)
      ^ ranges (last + 1)
  in
  String.concat ""
    [ (if negated then "[^" else "["); (if alone ']' then "]" else ""); ranges 1;
      (if alone '-' then "-]" else "]") ]

let string_of_padding : type a b. (a, b) padding -> string =
 fun pad ->
  let flag = function Left -> "-" | Right -> "" | Zeros -> "0" in
  match pad with
  | No_padding -> ""
  | Lit_padding (side, width) -> flag side ^ string_of_int width
  | Arg_padding side -> flag side ^ "*"

let string_of_precision : type a b. (a, b) precision -> string = function
  | No_precision -> ""
  | Lit_precision digits -> "." ^ string_of_int digits
  | Arg_precision -> ".*"

let string_of_float_conv (flag, kind) size =
  let sign = match flag with Float_flag_ -> "" | Float_flag_p -> "+" | Float_flag_s -> " " in
  let letter =
    match kind with
    | Float_f -> "f" | Float_e -> "e" | Float_E -> "E" | Float_g -> "g" | Float_G -> "G"
    | Float_F | Float_CF -> "F" | Float_h -> "h" | Float_H -> "H"
  in
  sign ^ (if kind = Float_CF then "#" else "") ^ size ^ letter

let rec to_string : type a b c d e f. (a, b, c, d, e, f) fmt -> string =
 fun fmt ->
  let size pad prec = string_of_padding pad ^ string_of_precision prec in
  let width = function None -> "" | Some n -> string_of_int n in
  let integer kind conv size =
    let open CamlinternalFormatNumber in
    "%" ^ flag_of_int_conv conv ^ size ^ kind ^ String.make 1 (letter_of_int_conv conv)
  in
  match fmt with
  | End_of_format -> ""
  | Char r -> "%c" ^ to_string r
  | Caml_char r -> "%C" ^ to_string r
  | Scan_next_char r -> "%0c" ^ to_string r
  | String (pad, r) -> "%" ^ string_of_padding pad ^ "s" ^ to_string r
  | Caml_string (pad, r) -> "%" ^ string_of_padding pad ^ "S" ^ to_string r
  | Bool (pad, r) -> "%" ^ string_of_padding pad ^ "B" ^ to_string r
  | Int (conv, pad, prec, r) -> integer "" conv (size pad prec) ^ to_string r
  | Int32 (conv, pad, prec, r) -> integer "l" conv (size pad prec) ^ to_string r
  | Nativeint (conv, pad, prec, r) -> integer "n" conv (size pad prec) ^ to_string r
  | Int64 (conv, pad, prec, r) -> integer "L" conv (size pad prec) ^ to_string r
  | Float (conv, pad, prec, r) -> "%" ^ string_of_float_conv conv (size pad prec) ^ to_string r
  | Flush r -> "%!" ^ to_string r
  | String_literal (text, r) -> quote_percent text ^ to_string r
  | Char_literal (c, r) -> quote_percent (String.make 1 c) ^ to_string r
  | Formatting_lit (hint, r) -> quote_percent (string_of_hint hint) ^ to_string r
  | Formatting_gen (Open_tag (Format (_, text)), r) -> "@{" ^ text ^ to_string r
  | Formatting_gen (Open_box (Format (_, text)), r) -> "@[" ^ text ^ to_string r
  | Format_arg (w, ty, r) -> "%" ^ width w ^ "{" ^ string_of_type ty ^ "%}" ^ to_string r
  | Format_subst (w, ty, r) -> "%" ^ width w ^ "(" ^ string_of_type ty ^ "%)" ^ to_string r
  | Alpha r -> "%a" ^ to_string r
  | Theta r -> "%t" ^ to_string r
  | Reader r -> "%r" ^ to_string r
  | Scan_char_set (w, set, r) -> "%" ^ width w ^ string_of_set set ^ to_string r
  | Scan_get_counter (Line_counter, r) -> "%l" ^ to_string r
  | Scan_get_counter (Char_counter, r) -> "%n" ^ to_string r
  | Scan_get_counter (Token_counter, r) -> "%N" ^ to_string r
  | Ignored_param (ignored, r) ->
      let text = to_string (reveal ignored r) in
      "%_" ^ String.sub text 1 (String.length text - 1)
  | Custom (arity, _, r) -> string_of_type (custom_arguments arity End_of_fmtty) ^ to_string r

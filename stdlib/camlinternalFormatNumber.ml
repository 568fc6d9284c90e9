open CamlinternalFormatBasics

external format_int : string -> int -> string = "caml_format_int"
external format_int32 : string -> int32 -> string = "caml_int32_format"
external format_int64 : string -> int64 -> string = "caml_int64_format"
external format_nativeint : string -> nativeint -> string = "caml_nativeint_format"
external format_float : string -> float -> string = "caml_format_float"
external format_hex_float : float -> int -> char -> string = "caml_hexstring_of_float"

let letter_of_int_conv = function
  | Int_d | Int_pd | Int_sd | Int_Cd -> 'd'
  | Int_i | Int_pi | Int_si | Int_Ci -> 'i'
  | Int_x | Int_Cx -> 'x'
  | Int_X | Int_CX -> 'X'
  | Int_o | Int_Co -> 'o'
  | Int_u | Int_Cu -> 'u'

let flag_of_int_conv = function
  | Int_d | Int_i | Int_x | Int_X | Int_o | Int_u -> ""
  | Int_pd | Int_pi -> "+"
  | Int_sd | Int_si -> " "
  | Int_Cd | Int_Ci | Int_Cu | Int_Cx | Int_CX | Int_Co -> "#"

let prefix_length text =
  let n = String.length text in
  if n > 0 && (text.[0] = '+' || text.[0] = '-' || text.[0] = ' ') then 1
  else if n > 1 && text.[0] = '0' && (text.[1] = 'x' || text.[1] = 'X') then 2
  else 0

let insert_zeros count text =
  let at = prefix_length text in
  String.sub text 0 at ^ String.make count '0' ^ String.sub text at (String.length text - at)

let pad side width text =
  let missing = abs width - String.length text in
  if missing <= 0 then text
  else
    match if width < 0 then Left else side with
    | Left -> text ^ String.make missing ' '
    | Right -> String.make missing ' ' ^ text
    | Zeros -> insert_zeros missing text

let widen digits text =
  let missing = abs digits + prefix_length text - String.length text in
  if missing <= 0 then text else insert_zeros missing text

let rec group_thousands text =
  let cut = String.length text - 3 in
  if cut <= prefix_length text then text
  else group_thousands (String.sub text 0 cut) ^ "_" ^ String.sub text cut 3

let integer format conv n =
  match conv with
  | Int_Cd | Int_Ci -> group_thousands (format "%d" n)
  | Int_Cu -> group_thousands (format "%u" n)
  | _ -> format ("%" ^ flag_of_int_conv conv ^ String.make 1 (letter_of_int_conv conv)) n

let int conv n = integer format_int conv n
let int32 conv n = integer format_int32 conv n
let int64 conv n = integer format_int64 conv n
let nativeint conv n = integer format_nativeint conv n

let float (flag, kind) precision x =
  let sign = match flag with Float_flag_ -> "" | Float_flag_p -> "+" | Float_flag_s -> " " in
  let digits default = match precision with Some n -> n | None -> default in
  let decimal default letter =
    format_float ("%" ^ sign ^ "." ^ string_of_int (abs (digits default)) ^ letter) x
  in
  let hex () = format_hex_float x (digits (-1)) (if sign = "" then '-' else sign.[0]) in
  match kind with
  | Float_f -> decimal 6 "f"
  | Float_e -> decimal 6 "e"
  | Float_E -> decimal 6 "E"
  | Float_g -> decimal 6 "g"
  | Float_G -> decimal 6 "G"
  | Float_h -> hex ()
  | Float_H -> String.uppercase_ascii (hex ())
  | (Float_F | Float_CF) when x <> x -> "nan"
  | (Float_F | Float_CF) when x = infinity -> "infinity"
  | (Float_F | Float_CF) when x = neg_infinity -> "neg_infinity"
  | Float_CF -> hex ()
  | Float_F ->
      let text = decimal 12 "g" in
      if String.contains text '.' || String.contains text 'e' then text else text ^ "."

open CamlinternalFormatBasics
open Text

type _ integer =
  | Plain : int integer
  | Of_32_bits : int32 integer
  | Of_64_bits : int64 integer
  | Native : nativeint integer
type base = Signed | Unsigned | Radix of int expr * string expr

(* The digits of one number, whatever its type. [write] takes the buffer, the position and the length. *)
type digits = {
  count : int expr;
  write : bytes expr -> int expr -> int expr -> unit expr;
  negative : bool expr;
  nonzero : bool expr;
}

macro base_of = function
  | Int_d | Int_pd | Int_sd | Int_i | Int_pi | Int_si | Int_Cd | Int_Ci -> Signed
  | Int_u | Int_Cu -> Unsigned
  | Int_o | Int_Co -> Radix (<< 3 >>, << "01234567" >>)
  | Int_x | Int_Cx -> Radix (<< 4 >>, << "0123456789abcdef" >>)
  | Int_X | Int_CX -> Radix (<< 4 >>, << "0123456789ABCDEF" >>)

macro narrow base n =
  let count =
    match base with
    | Signed -> << Digits.decimal_length $n >>
    | Unsigned -> << Digits.unsigned_length $n >>
    | Radix (bits, _) -> << Digits.radix_length $bits $n >>
  in
  let write out at length =
    match base with
    | Signed -> << Digits.write_decimal $out $at $length $n >>
    | Unsigned -> << Digits.write_unsigned $out $at $length $n >>
    | Radix (bits, spelling) -> << Digits.write_radix $bits $spelling $out $at $length $n >>
  in
  { count; write; negative = << $n < 0 >>; nonzero = << $n <> 0 >> }

macro wide base n =
  let count =
    match base with
    | Signed -> << Digits.Wide.decimal_length $n >>
    | Unsigned -> << Digits.Wide.unsigned_length $n >>
    | Radix (bits, _) -> << Digits.Wide.radix_length $bits $n >>
  in
  let write out at length =
    match base with
    | Signed -> << Digits.Wide.write_decimal $out $at $length $n >>
    | Unsigned -> << Digits.Wide.write_unsigned $out $at $length $n >>
    | Radix (bits, spelling) -> << Digits.Wide.write_radix $bits $spelling $out $at $length $n >>
  in
  { count; write; negative = << $n < 0L >>; nonzero = << $n <> 0L >> }

macro with_digits : type n r. n integer -> base -> n expr -> (digits -> r expr) -> r expr =
  fun kind base n next ->
    let widened code = << let n = $code in $(next (wide base <<n>>)) >> in
    match kind, base with
    | Plain, _ -> next (narrow base n)
    | Of_64_bits, _ -> next (wide base n)
    | Of_32_bits, Signed -> widened << Int64.of_int32 $n >>
    | Of_32_bits, _ -> widened << Digits.unsigned_int32 $n >>
    | Native, Signed -> widened << Int64.of_nativeint $n >>
    | Native, _ -> widened << Digits.unsigned_nativeint $n >>

(* What a flag does to the digits. A longer field is filled with zeros, which [finish] may overwrite. *)
type decoration = {
  length : int expr;
  prefix : int expr;  (* How much of the length a precision does not count. *)
  finish : bytes expr -> int expr -> int expr -> unit expr list;
}

macro decorate conversion { count; negative; nonzero; _ } =
  let minus = match base_of conversion with Signed -> << Bool.to_int $negative >> | _ -> << 0 >> in
  let plain = { length = count; prefix = minus; finish = (fun _ _ _ -> []) } in
  let signed sign =
    { length = << $count + Bool.to_int (not $negative) >>;
      prefix = << 1 >>;
      finish = (fun out at _ -> [ << if not $negative then Bytes.unsafe_set $out $at $sign >> ]) }
  in
  let hexadecimal x =
    let prefix = << if $nonzero then 2 else 0 >> in
    { length = plus count prefix;
      prefix;
      finish = (fun out at _ -> [ << if $nonzero then Bytes.unsafe_set $out $(plus at << 1 >>) $x >> ]) }
  in
  match conversion with
  | Int_d | Int_i | Int_u | Int_o | Int_x | Int_X -> plain
  | Int_pd | Int_pi -> signed << '+' >>
  | Int_sd | Int_si -> signed << ' ' >>
  | Int_Cx -> hexadecimal << 'x' >>
  | Int_CX -> hexadecimal << 'X' >>
  | Int_Co -> { plain with length = << $count + Bool.to_int $nonzero >> }
  | Int_Cd | Int_Ci | Int_Cu ->
    { length = << let count = $count in count + ((count - $minus - 1) / 3) >>;
      prefix = minus;
      finish = (fun out at length -> [ << Digits.group $out $(plus at length) ($count - $minus) >> ]) }

macro magnitude = function Known n -> Expr.of_int n | Given n -> << abs $n >>

macro integer kind conversion padding precision n =
  let zeros = match padding with Some (Zeros, width) -> Some width | _ -> None in
  let risks = List.concat_map risk_of (Option.to_list zeros @ Option.to_list precision) in
  let at_least least length = match least with None -> length | Some least -> << Int.max $least $length >> in
  pad_with_spaces padding
    { segments = (fun next ->
        with_digits kind (base_of conversion) n (fun digits ->
          let { length; prefix; finish } = decorate conversion digits in
          let length =
            length
            |> at_least (Option.map (fun precision -> plus (magnitude precision) prefix) precision)
            |> at_least (Option.map code_of_amount zeros)
          in
          << let length = $length in
             $(let write out at = sequence (digits.write out at <<length>> :: finish out at <<length>>) in
               next (risks @ [ Written { length = <<length>>; write } ])) >>)) }

macro float (flag, kind) padding precision x =
  let sign = match flag with Float_flag_ -> "" | Float_flag_p -> "+" | Float_flag_s -> " " in
  let decimal ?(default = 6) letter =
    let before = "%" ^ sign ^ "." in
    let format =
      match Option.value precision ~default:(Known default) with
      | Known digits -> Expr.of_string (before ^ string_of_int digits ^ letter)
      | Given digits -> << Printing.c_format $(Expr.of_string before) $digits $(Expr.of_string letter) >>
    in
    << Printing.c_float $format $x >>
  in
  let hexadecimal =
    let digits = code_of_amount (Option.value precision ~default:(Known (-1))) in
    << Printing.hexadecimal_float $x $digits $(Expr.of_char (if sign = "" then '-' else sign.[0])) >>
  in
  let text =
    match kind with
    | Float_f -> decimal "f"
    | Float_e -> decimal "e"
    | Float_E -> decimal "E"
    | Float_g -> decimal "g"
    | Float_G -> decimal "G"
    | Float_h -> hexadecimal
    | Float_H -> << String.uppercase_ascii $hexadecimal >>
    | Float_F -> << Printing.ocaml_float $x $(decimal ~default:12 "g") >>
    | Float_CF -> << Printing.ocaml_float $x $hexadecimal >>
  in
  pad padding (of_string text)

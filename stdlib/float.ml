type fpclass = Stdlib.fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

type t = float

external neg : float -> float = "%negfloat"
external add : float -> float -> float = "%addfloat"
external sub : float -> float -> float = "%subfloat"
external mul : float -> float -> float = "%mulfloat"
external div : float -> float -> float = "%divfloat"
external fma : float -> float -> float -> float = "caml_fma_float" "caml_fma" [@@unboxed]
  [@@noalloc]
external rem : float -> float -> float = "caml_fmod_float" "fmod" [@@unboxed] [@@noalloc]
external abs : float -> float = "%absfloat"
external of_int : int -> float = "%floatofint"
external to_int : float -> int = "%intoffloat"
external of_string : string -> float = "caml_float_of_string"
external classify_float : (float [@unboxed]) -> fpclass = "caml_classify_float"
  "caml_classify_float_unboxed" [@@noalloc]
external pow : float -> float -> float = "caml_power_float" "pow" [@@unboxed] [@@noalloc]
external sqrt : float -> float = "caml_sqrt_float" "sqrt" [@@unboxed] [@@noalloc]
external cbrt : float -> float = "caml_cbrt_float" "caml_cbrt" [@@unboxed] [@@noalloc]
external exp : float -> float = "caml_exp_float" "exp" [@@unboxed] [@@noalloc]
external exp2 : float -> float = "caml_exp2_float" "caml_exp2" [@@unboxed] [@@noalloc]
external log : float -> float = "caml_log_float" "log" [@@unboxed] [@@noalloc]
external log10 : float -> float = "caml_log10_float" "log10" [@@unboxed] [@@noalloc]
external log2 : float -> float = "caml_log2_float" "caml_log2" [@@unboxed] [@@noalloc]
external expm1 : float -> float = "caml_expm1_float" "caml_expm1" [@@unboxed] [@@noalloc]
external log1p : float -> float = "caml_log1p_float" "caml_log1p" [@@unboxed] [@@noalloc]
external cos : float -> float = "caml_cos_float" "cos" [@@unboxed] [@@noalloc]
external sin : float -> float = "caml_sin_float" "sin" [@@unboxed] [@@noalloc]
external tan : float -> float = "caml_tan_float" "tan" [@@unboxed] [@@noalloc]
external acos : float -> float = "caml_acos_float" "acos" [@@unboxed] [@@noalloc]
external asin : float -> float = "caml_asin_float" "asin" [@@unboxed] [@@noalloc]
external atan : float -> float = "caml_atan_float" "atan" [@@unboxed] [@@noalloc]
external atan2 : float -> float -> float = "caml_atan2_float" "atan2" [@@unboxed] [@@noalloc]
external hypot : float -> float -> float = "caml_hypot_float" "caml_hypot" [@@unboxed] [@@noalloc]
external cosh : float -> float = "caml_cosh_float" "cosh" [@@unboxed] [@@noalloc]
external sinh : float -> float = "caml_sinh_float" "sinh" [@@unboxed] [@@noalloc]
external tanh : float -> float = "caml_tanh_float" "tanh" [@@unboxed] [@@noalloc]
external acosh : float -> float = "caml_acosh_float" "caml_acosh" [@@unboxed] [@@noalloc]
external asinh : float -> float = "caml_asinh_float" "caml_asinh" [@@unboxed] [@@noalloc]
external atanh : float -> float = "caml_atanh_float" "caml_atanh" [@@unboxed] [@@noalloc]
external erf : float -> float = "caml_erf_float" "caml_erf" [@@unboxed] [@@noalloc]
external erfc : float -> float = "caml_erfc_float" "caml_erfc" [@@unboxed] [@@noalloc]
external trunc : float -> float = "caml_trunc_float" "caml_trunc" [@@unboxed] [@@noalloc]
external round : float -> float = "caml_round_float" "caml_round" [@@unboxed] [@@noalloc]
external ceil : float -> float = "caml_ceil_float" "ceil" [@@unboxed] [@@noalloc]
external floor : float -> float = "caml_floor_float" "floor" [@@unboxed] [@@noalloc]
external next_after : float -> float -> float = "caml_nextafter_float" "caml_nextafter" [@@unboxed]
  [@@noalloc]
external copy_sign : float -> float -> float = "caml_copysign_float" "caml_copysign" [@@unboxed]
  [@@noalloc]
external sign_bit : (float [@unboxed]) -> bool = "caml_signbit_float" "caml_signbit" [@@noalloc]
external frexp : float -> float * int = "caml_frexp_float"
external ldexp : (float [@unboxed]) -> (int [@untagged]) -> (float [@unboxed]) = "caml_ldexp_float"
  "caml_ldexp_float_unboxed" [@@noalloc]
external modf : float -> float * float = "caml_modf_float"
external hash_with : int -> int -> int -> float -> int = "caml_hash"

let zero = 0.
let one = 1.
let minus_one = -1.
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let quiet_nan = nan
let signaling_nan = Int64.float_of_bits 0x7FF0_0000_0000_0001L
let pi = 3.14159265358979323846
let max_float = max_float
let min_float = min_float
let epsilon = epsilon_float
let succ x = next_after x infinity
let pred x = next_after x neg_infinity
let is_nan (x : float) = x <> x
let is_infinite x = abs x = infinity
let is_finite x = abs x < infinity
let is_integer x = is_finite x && trunc x = x
let of_string_opt = float_of_string_opt
let to_string = string_of_float
let compare (a : float) b = compare a b
let equal a b = compare a b = 0

(* An order in which [-0.] comes before [0.]. *)
let precedes a b = a < b || (sign_bit a && not (sign_bit b))
let min a b = if is_nan a then a else if is_nan b then b else if precedes a b then a else b
let max a b = if is_nan a then a else if is_nan b then b else if precedes a b then b else a
let min_max a b = (min a b, max a b)
let min_num a b = if is_nan a then b else if is_nan b then a else min a b
let max_num a b = if is_nan a then b else if is_nan b then a else max a b
let min_max_num a b = (min_num a b, max_num a b)
let seeded_hash seed x = hash_with 10 100 seed x
let hash x = seeded_hash 0 x

(* A [floatarray] is laid out as a [float array] is. *)
module Array = struct
  type t = floatarray

  external unsafe_get : t -> int -> float = "%floatarray_unsafe_get"
  external unsafe_set : t -> int -> float -> unit = "%floatarray_unsafe_set"
  external view : t -> float array = "%identity"
  external own : float array -> t = "%identity"

  let renamed call = try call () with Invalid_argument name -> invalid_arg ("Float." ^ name)
  let length a = Array.length (view a)
  let get a i = Array.get (view a) i
  let set a i x = Array.set (view a) i x
  let create n = if n < 0 then invalid_arg "Float.Array.create" else own (Array.make n 0.)
  let fill a start count x = renamed (fun () -> Array.fill (view a) start count x)
  let make n x = let a = create n in fill a 0 n x; a
  let init n f = if n < 0 then invalid_arg "Float.Array.init" else own (Array.init n f)
  let make_matrix rows columns x = Array.map own (renamed (fun () -> Array.make_matrix rows columns x))

  let init_matrix rows columns f =
    if columns < 0 then invalid_arg "Float.Array.init_matrix"
    else Array.map own (Array.init_matrix rows columns f)

  let append a b = own (Array.append (view a) (view b))
  let concat parts = own (Array.concat (List.map view parts))
  let sub a start count = own (renamed (fun () -> Array.sub (view a) start count))
  let copy a = own (Array.copy (view a))

  let blit source from target start count =
    try Array.blit (view source) from (view target) start count
    with Invalid_argument _ -> invalid_arg "Float.array.blit"

  let to_list a = Array.to_list (view a)
  let of_list list = own (Array.of_list list)
  let iter f a = Array.iter f (view a)
  let iteri f a = Array.iteri f (view a)
  let map f a = own (Array.map f (view a))
  let map_inplace f a = Array.map_inplace f (view a)
  let mapi f a = own (Array.mapi f (view a))
  let mapi_inplace f a = Array.mapi_inplace f (view a)
  let fold_left f acc a = Array.fold_left f acc (view a)
  let fold_right f a acc = Array.fold_right f (view a) acc

  let same_length name a b =
    if length a <> length b then invalid_arg ("Float.Array." ^ name ^ ": arrays must have the same length")

  let iter2 f a b = same_length "iter2" a b; Array.iter2 f (view a) (view b)
  let map2 f a b = same_length "map2" a b; own (Array.map2 f (view a) (view b))
  let for_all p a = Array.for_all p (view a)
  let exists p a = Array.exists p (view a)
  let mem x a = Array.mem x (view a)
  let mem_ieee x a = exists (fun y -> x = y) a
  let find_opt p a = Array.find_opt p (view a)
  let find_index p a = Array.find_index p (view a)
  let find_map f a = Array.find_map f (view a)
  let find_mapi f a = Array.find_mapi f (view a)
  let sort cmp a = Array.sort cmp (view a)
  let stable_sort cmp a = Array.stable_sort cmp (view a)
  let fast_sort = stable_sort
  let shuffle ~rand a = Array.shuffle ~rand (view a)
  let to_seq a = Array.to_seq (view a)
  let to_seqi a = Array.to_seqi (view a)
  let of_seq seq = own (Array.of_seq seq)
  let map_to_array f a = Array.map f (view a)
  let map_from_array f a = own (Array.map f a)
end

module ArrayLabels = Array

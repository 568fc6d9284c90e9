(* Each function is named after its primitive. A big array is a window on an ordinary array of boxed elements. *)
open Bigarray

type ('a, 'b) t = {
  kind : ('a, 'b) kind;
  first : int;  (* The lowest index: 0 in C's layout and 1 in Fortran's, which is also the layout's constructor. *)
  dims : int array;
  offset : int;
  cells : 'a array;
}

let single x = Int32.float_of_bits (Int32.bits_of_float x)

let half x =
  if Float.abs x >= 65520. then Float.copy_sign infinity x
  else
    (* Adding a float whose last bit is worth one step of the result rounds to even. *)
    let shift = Float.ldexp 1.5 (Int.max (snd (Float.frexp x)) (-13) + 41) in
    Float.copy_sign (x +. shift -. shift) x

let signed bits n = (n lsl (Sys.int_size - bits)) asr (Sys.int_size - bits)

let narrow : type a b. (a, b) kind -> a -> a =
 fun kind x ->
  match kind with
  | Float16 -> half x
  | Float32 -> single x
  | Complex32 -> { Complex.re = single x.Complex.re; im = single x.Complex.im }
  | Int8_signed -> signed 8 x
  | Int16_signed -> signed 16 x
  | Int8_unsigned -> x land 0xFF
  | Int16_unsigned -> x land 0xFFFF
  | _ -> x

let zero : type a b. (a, b) kind -> a = function
  | Float16 -> 0.
  | Float32 -> 0.
  | Float64 -> 0.
  | Complex32 -> Complex.zero
  | Complex64 -> Complex.zero
  | Int32 -> 0l
  | Int64 -> 0L
  | Nativeint -> 0n
  | _ -> Obj.magic 0

let product = Array.fold_left ( * ) 1

let create kind first dims =
  if Array.length dims > 16 then invalid_arg "Bigarray.create: bad number of dimensions";
  if Array.exists (fun n -> n < 0) dims then invalid_arg "Bigarray.create: negative dimension";
  { kind; first; dims = Array.copy dims; offset = 0; cells = Array.make (product dims) (zero kind) }

let kind a = a.kind
let layout a = a.first
let num_dims a = Array.length a.dims
let dim a n = if n < 0 || n >= num_dims a then invalid_arg "Bigarray.dim" else a.dims.(n)
let dim_1 a = dim a 0
let dim_2 a = dim a 1
let dim_3 a = dim a 2
let reversed all = Array.of_list (List.rev (Array.to_list all))

(* Between the order of a layout and that in which the slowest dimension comes first. *)
let ordered a all = if a.first = 0 then all else reversed all

(* The window that is left when the slowest indices are fixed. *)
let fix a indices =
  let dims = ordered a a.dims and indices = ordered a indices and count = Array.length indices in
  let position = ref 0 in
  for n = 0 to count - 1 do
    let index = indices.(n) - a.first in
    if index < 0 || index >= dims.(n) then invalid_arg "index out of bounds";
    position := (!position * dims.(n)) + index
  done;
  let rest = Array.sub dims count (num_dims a - count) in
  { a with dims = ordered a rest; offset = a.offset + (!position * product rest) }

let place a indices =
  if Array.length indices <> num_dims a then invalid_arg "Bigarray.get: wrong number of indices";
  (fix a indices).offset

let get_generic a indices = a.cells.(place a indices)
let set_generic a indices x = a.cells.(place a indices) <- narrow a.kind x
let ref_1 a i = get_generic a [| i |]
let ref_2 a i j = get_generic a [| i; j |]
let ref_3 a i j k = get_generic a [| i; j; k |]
let set_1 a i x = set_generic a [| i |] x
let set_2 a i j x = set_generic a [| i; j |] x
let set_3 a i j k x = set_generic a [| i; j; k |] x

let slice a indices =
  if Array.length indices > num_dims a then invalid_arg "Bigarray.slice: too many indices" else fix a indices

let sub a start count =
  let dims = Array.copy (ordered a a.dims) and start = start - a.first in
  if start < 0 || count < 0 || start > dims.(0) - count then invalid_arg "Bigarray.sub: bad sub-array";
  dims.(0) <- 1;
  let offset = a.offset + (start * product dims) in
  dims.(0) <- count;
  { a with dims = ordered a dims; offset }

let change_layout a first = if first = a.first then a else { a with first; dims = reversed a.dims }

let reshape a dims =
  if Array.exists (fun n -> n < 0) dims then invalid_arg "Bigarray.reshape: negative dimension";
  if product dims <> product a.dims then invalid_arg "Bigarray.reshape: size mismatch";
  { a with dims = Array.copy dims }

let fill a x = Array.fill a.cells a.offset (product a.dims) (narrow a.kind x)

let blit source target =
  if source.dims <> target.dims then invalid_arg "Bigarray.blit: dimension mismatch";
  Array.blit source.cells source.offset target.cells target.offset (product source.dims)

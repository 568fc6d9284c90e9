type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_safe_get"
external set : 'a array -> int -> 'a -> unit = "%array_safe_set"
external make : int -> 'a -> 'a array = "caml_array_make"
external create_float : int -> float array = "caml_array_create_float"
external unsafe_get : 'a array -> int -> 'a = "%array_unsafe_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"
external unsafe_sub : 'a array -> int -> int -> 'a array = "caml_array_sub"
external unsafe_blit : 'a array -> int -> 'a array -> int -> int -> unit = "caml_array_blit"
external unsafe_fill : 'a array -> int -> int -> 'a -> unit = "caml_array_fill"
external append : 'a array -> 'a array -> 'a array = "caml_array_append"
external concat : 'a array list -> 'a array = "caml_array_concat"

module Floatarray = struct
  external create : int -> floatarray = "caml_floatarray_create"
  external length : floatarray -> int = "%floatarray_length"
  external get : floatarray -> int -> float = "%floatarray_safe_get"
  external set : floatarray -> int -> float -> unit = "%floatarray_safe_set"
  external unsafe_get : floatarray -> int -> float = "%floatarray_unsafe_get"
  external unsafe_set : floatarray -> int -> float -> unit = "%floatarray_unsafe_set"
end

let init n f =
  if n < 0 then invalid_arg "Array.init"
  else if n = 0 then [||]
  else begin
    let made = make n (f 0) in
    for i = 1 to n - 1 do unsafe_set made i (f i) done;
    made
  end

let make_matrix rows columns x =
  if columns < 0 then invalid_arg "Array.make_matrix";
  let matrix = make rows [||] in
  for i = 0 to rows - 1 do unsafe_set matrix i (make columns x) done;
  matrix

let init_matrix rows columns f =
  if columns < 0 then invalid_arg "Array.init_matrix";
  let matrix = make rows [||] in
  for i = 0 to rows - 1 do unsafe_set matrix i (init columns (fun j -> f i j)) done;
  matrix

let outside a start count = start < 0 || count < 0 || start > length a - count
let copy a = unsafe_sub a 0 (length a)

let sub a start count =
  if outside a start count then invalid_arg "Array.sub" else unsafe_sub a start count

let fill a start count x =
  if outside a start count then invalid_arg "Array.fill" else unsafe_fill a start count x

let blit source from target start count =
  if outside source from count || outside target start count then invalid_arg "Array.blit"
  else unsafe_blit source from target start count

let to_list a =
  let rec down i made = if i < 0 then made else down (i - 1) (unsafe_get a i :: made) in
  down (length a - 1) []

let of_list list =
  let rec count n = function [] -> n | _ :: rest -> count (n + 1) rest in
  let rec store a i = function [] -> a | x :: rest -> unsafe_set a i x; store a (i + 1) rest in
  match list with [] -> [||] | x :: rest -> store (make (count 1 rest) x) 1 rest

let iter f a = for i = 0 to length a - 1 do f (unsafe_get a i) done
let iteri f a = for i = 0 to length a - 1 do f i (unsafe_get a i) done

let map f a =
  if length a = 0 then [||]
  else begin
    let made = make (length a) (f (unsafe_get a 0)) in
    for i = 1 to length a - 1 do unsafe_set made i (f (unsafe_get a i)) done;
    made
  end

let mapi f a = init (length a) (fun i -> f i (unsafe_get a i))
let map_inplace f a = for i = 0 to length a - 1 do unsafe_set a i (f (unsafe_get a i)) done
let mapi_inplace f a = for i = 0 to length a - 1 do unsafe_set a i (f i (unsafe_get a i)) done

let fold_left f acc a =
  let acc = ref acc in
  for i = 0 to length a - 1 do acc := f !acc (unsafe_get a i) done;
  !acc

let fold_right f a acc =
  let acc = ref acc in
  for i = length a - 1 downto 0 do acc := f (unsafe_get a i) !acc done;
  !acc

let fold_left_map f acc a =
  let acc = ref acc in
  let made = map (fun x -> let next, y = f !acc x in acc := next; y) a in
  (!acc, made)

let same_length message a b = if length a <> length b then invalid_arg message

let iter2 f a b =
  same_length "Array.iter2: arrays must have the same length" a b;
  iteri (fun i x -> f x (unsafe_get b i)) a

let map2 f a b =
  same_length "Array.map2: arrays must have the same length" a b;
  mapi (fun i x -> f x (unsafe_get b i)) a

let exists p a =
  let rec from i = i < length a && (p (unsafe_get a i) || from (i + 1)) in
  from 0

let for_all p a =
  let rec from i = i = length a || (p (unsafe_get a i) && from (i + 1)) in
  from 0

let exists2 p a b =
  same_length "Array.exists2" a b;
  let rec from i = i < length a && (p (unsafe_get a i) (unsafe_get b i) || from (i + 1)) in
  from 0

let for_all2 p a b =
  same_length "Array.for_all2" a b;
  not (exists2 (fun x y -> not (p x y)) a b)

let mem wanted a = exists (fun x -> compare x wanted = 0) a
let memq wanted a = exists (fun x -> x == wanted) a

let find_mapi f a =
  let rec from i =
    if i = length a then None
    else match f i (unsafe_get a i) with None -> from (i + 1) | found -> found
  in
  from 0

let find_map f a = find_mapi (fun _ x -> f x) a
let find_opt p a = find_mapi (fun _ x -> if p x then Some x else None) a
let find_index p a = find_mapi (fun i x -> if p x then Some i else None) a
let split pairs = (map fst pairs, map snd pairs)

let combine a b =
  same_length "Array.combine" a b;
  mapi (fun i x -> (x, unsafe_get b i)) a

let swap a i j =
  let x = get a i in
  set a i (get a j);
  set a j x

(* Bottom-up heap sort on a ternary heap. It is unstable, so the order in which equal elements
   come out depends on exactly this shape. *)
let sort cmp a =
  let larger size i j = if j < size && cmp (get a i) (get a j) < 0 then j else i in
  let has_child size i = (3 * i) + 1 < size in
  let largest_child size i = larger size (larger size ((3 * i) + 1) ((3 * i) + 2)) ((3 * i) + 3) in
  let rec sink size hole x =
    let child = if has_child size hole then largest_child size hole else hole in
    if child <> hole && cmp (get a child) x > 0 then (set a hole (get a child); sink size child x)
    else set a hole x
  in
  let rec hole_to_leaf size hole =
    if has_child size hole then begin
      let child = largest_child size hole in
      set a hole (get a child);
      hole_to_leaf size child
    end
    else hole
  in
  let rec rise hole x =
    let parent = (hole - 1) / 3 in
    if hole > 0 && cmp (get a parent) x < 0 then (set a hole (get a parent); rise parent x)
    else set a hole x
  in
  let size = length a in
  for i = ((size + 1) / 3) - 1 downto 0 do sink size i (get a i) done;
  for last = size - 1 downto 2 do
    let x = get a last in
    set a last (get a 0);
    rise (hole_to_leaf last 0) x
  done;
  if size > 1 then swap a 0 1

(* Merge sort with scratch space of half the length; short runs are sorted by insertion. *)
let stable_sort cmp a =
  let insertion_sort from target start count =
    for i = 0 to count - 1 do
      let x = get a (from + i) and hole = ref (start + i) in
      while !hole > start && cmp (get target (!hole - 1)) x > 0 do
        set target !hole (get target (!hole - 1));
        decr hole
      done;
      set target !hole x
    done
  in
  (* The first run is [a] from [i] to [i_end], the second [other] from [j] to [j_end]. *)
  let rec merge i i_end other j j_end target k =
    if i = i_end then unsafe_blit other j target k (j_end - j)
    else if j = j_end then unsafe_blit a i target k (i_end - i)
    else
      let x = get a i and y = get other j in
      if cmp x y <= 0 then (set target k x; merge (i + 1) i_end other j j_end target (k + 1))
      else (set target k y; merge i i_end other (j + 1) j_end target (k + 1))
  in
  let rec sort_into from target start count =
    if count <= 5 then insertion_sort from target start count
    else begin
      let low = count / 2 in
      let high = count - low in
      sort_into (from + low) target (start + low) high;
      sort_into from a (from + high) low;
      merge (from + high) (from + count) target (start + low) (start + count) target start
    end
  in
  let count = length a in
  if count <= 5 then insertion_sort 0 a 0 count
  else begin
    let low = count / 2 in
    let high = count - low in
    let scratch = make high (get a 0) in
    sort_into low scratch 0 high;
    sort_into 0 a high low;
    merge high count scratch 0 high a 0
  end

let fast_sort = stable_sort

let shuffle ~rand a =
  for i = length a - 1 downto 1 do
    let j = rand (i + 1) in
    if j < 0 || j > i then
      invalid_arg
        ("Array.shuffle: 'rand " ^ string_of_int (i + 1) ^ "' returned " ^ string_of_int j
       ^ ", out of expected range [0; " ^ string_of_int i ^ "]");
    swap a i j
  done

let to_seq a = Seq.init (length a) (fun i -> unsafe_get a i)
let to_seqi a = Seq.init (length a) (fun i -> (i, unsafe_get a i))
let of_seq seq = of_list (List.of_seq seq)

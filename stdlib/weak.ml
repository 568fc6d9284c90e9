(* Elements are held strongly: when they would vanish must not affect an expansion. *)
type 'a t = 'a option array

module type S = sig
  type data
  type t

  val create : int -> t
  val clear : t -> unit
  val merge : t -> data -> data
  val add : t -> data -> unit
  val remove : t -> data -> unit
  val find : t -> data -> data
  val find_opt : t -> data -> data option
  val find_all : t -> data -> data list
  val mem : t -> data -> bool
  val iter : (data -> unit) -> t -> unit
  val fold : (data -> 'acc -> 'acc) -> t -> 'acc -> 'acc
  val count : t -> int
  val stats : t -> int * int * int * int * int * int
end

let create n = if n < 0 then invalid_arg "Weak.create" else Array.make n None
let length = Array.length

let require name a start count =
  if start < 0 || count < 0 || start > length a - count then invalid_arg ("Weak." ^ name)

let set a i x = require "set" a i 1; a.(i) <- x
let get a i = require "get" a i 1; a.(i)
let check a i = require "check" a i 1; Option.is_some a.(i)
let fill a start count x = require "fill" a start count; Array.fill a start count x

let get_copy a i =
  require "get_copy" a i 1;
  Option.map (fun x -> if Obj.is_block (Obj.repr x) then Obj.obj (Obj.dup (Obj.repr x)) else x) a.(i)

let blit source from target start count =
  require "blit" source from count;
  require "blit" target start count;
  Array.blit source from target start count

module Make (H : Hashtbl.HashedType) = struct
  module Table = Hashtbl.Make (H)

  type data = H.t
  type t = data Table.t

  let create = Table.create
  let clear = Table.clear
  let add set x = Table.add set x x
  let remove = Table.remove
  let find = Table.find
  let find_opt = Table.find_opt
  let find_all = Table.find_all
  let mem = Table.mem
  let merge set x = match find_opt set x with Some known -> known | None -> add set x; x
  let iter f set = Table.iter (fun x _ -> f x) set
  let fold f set acc = Table.fold (fun x _ acc -> f x acc) set acc
  let count = Table.length

  let stats set =
    let { Hashtbl.num_buckets; num_bindings; max_bucket_length; bucket_histogram } = Table.stats set in
    let rec length_of_rank length rank =
      if rank < bucket_histogram.(length) then length
      else length_of_rank (length + 1) (rank - bucket_histogram.(length))
    in
    let smallest = length_of_rank 0 0 and median = length_of_rank 0 (num_buckets / 2) in
    (num_buckets, num_bindings, num_bindings, smallest, median, max_bucket_length)
end

(** MD5 and BLAKE2b hashes. *)

type t = string

val compare : t -> t -> int
val equal : t -> t -> bool
val string : string -> t
val bytes : bytes -> t
val substring : string -> int -> int -> t
val subbytes : bytes -> int -> int -> t
val channel : in_channel -> int -> t
val file : string -> t
val output : out_channel -> t -> unit
val input : in_channel -> t
val to_hex : t -> string
val of_hex : string -> t [@@since "5.2"]
val from_hex : string -> t

module type S = sig
  type t = string

  val hash_length : int [@@since "5.2"]
  val compare : t -> t -> int [@@since "5.2"]
  val equal : t -> t -> bool [@@since "5.2"]
  val string : string -> t [@@since "5.2"]
  val bytes : bytes -> t [@@since "5.2"]
  val substring : string -> int -> int -> t [@@since "5.2"]
  val subbytes : bytes -> int -> int -> t [@@since "5.2"]
  val channel : in_channel -> int -> t [@@since "5.2"]
  val file : string -> t [@@since "5.2"]
  val output : out_channel -> t -> unit [@@since "5.2"]
  val input : in_channel -> t [@@since "5.2"]
  val to_hex : t -> string [@@since "5.2"]
  val of_hex : string -> t [@@since "5.2"]
end

module BLAKE128 : S

module BLAKE256 : S

module BLAKE512 : S

module MD5 : S

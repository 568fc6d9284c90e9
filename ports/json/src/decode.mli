(** What the code of [of_json] calls. *)

type step = Key of string | Index of int
type error = { path : step list; problem : string }
type 'a t = Yojson.Safe.t -> ('a, error) result

val unit : unit t
val bool : bool t
val char : char t
val int : int t
val int32 : int32 t
val int64 : int64 t
val nativeint : nativeint t
val float : float t
val string : string t
val bytes : bytes t
val option : 'a t -> 'a option t
val list : 'a t -> 'a list t
val map : ('a -> 'b) -> 'a t -> 'b t

(** An array of exactly that length. *)
val elements : int -> Yojson.Safe.t array t

val element : 'a t -> Yojson.Safe.t array -> int -> ('a, error) result

(** [members count place] puts each member of an object at [place key], which is negative for an unknown key. *)
val members : int -> (string -> int) -> Yojson.Safe.t option array t

val required : string -> 'a t -> Yojson.Safe.t option -> ('a, error) result

(** The name at the head of a constructor's array. *)
val constructor : string t

(** The error for a name that is not one of these. *)
val unknown_constructor : string list -> string -> ('a, error) result

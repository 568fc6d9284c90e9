(** What objects and classes run on. *)

type tag

val public_method_label : string -> tag
val copy : (< .. > as 'a) -> 'a

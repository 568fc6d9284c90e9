class point x = object
  val mutable position = x
  method position = position
  method move by = position <- position + by
  method private secret = ()
end

class virtual ['a] container = object (self)
  val virtual capacity : int
  method virtual fold : 'b. ('b -> 'a -> 'b) -> 'b -> 'b
  method size = self#fold (fun count _ -> count + 1) 0
end

class copier = object (_ : 'self)
  method copy = {< >}
  method same (_ : 'self) = true
end

class type printable = object method print : unit end
class silent : printable = object method print = () end
class ['a] mover ?(by = 1) (p : 'a) = object
  constraint 'a = #point
  method go = p#move by
end
and still = object end
class virtual ['a] own = object (_ : 'a) method virtual size : int end

let origin = new point 0
let position (p : #point) = p#position

// All of a user's text arrives as JSON data, and is never read as markup.
#let data = json(bytes(sys.inputs.data))

#let formula(box) = {
  let kind = box.first()
  if kind == "row" { box.slice(1).map(formula).join() }
  else if kind == "name" {
    let base = if box.at(1).clusters().len() == 1 { $#symbol(box.at(1))$ } else { math.italic(box.at(1)) }
    if box.at(2) == "" { base } else { math.attach(base, b: box.at(2)) }
  }
  else if kind == "sign" { $#symbol(box.at(1))$ }
  else if kind == "space" { h(0.2em) }
  else if kind == "fraction" { math.frac(formula(box.at(1)), formula(box.at(2))) }
  else if kind == "power" { math.attach(formula(box.at(1)), t: formula(box.at(2))) }
  else if kind == "sqrt" { math.sqrt(formula(box.at(1))) }
  else if kind == "abs" { math.abs(formula(box.at(1))) }
  else if kind == "group" { $(#formula(box.at(1)))$ }
  else { math.upright(box.at(1)) }
}

#let typeset(box) = if box.first() == "raw" { raw(box.at(1)) } else { $display(#formula(box))$ }

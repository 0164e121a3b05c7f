#let ink = (pass: rgb("#14753f"), fail: rgb("#c62828"), unresolved: rgb("#946200"), study: rgb("#1565c0"))
#let grey = rgb("#4b5563")
#let navy = rgb("#1b365d")
#let wash = rgb("#eef1f6")
#let rule = 0.4pt + rgb("#c5cad3")

#set document(title: data.title)
#set text(size: 9.5pt, number-type: "lining")
#set par(spacing: 0.8em, leading: 0.5em)
#set block(spacing: 0.8em)
#set sub(typographic: false, size: 0.72em, baseline: 0.2em)
#set page(
  paper: data.paper,
  margin: (x: 18mm, top: 18mm, bottom: 18mm),
  header: context if counter(page).get().first() > 1 {
    set text(size: 8pt, fill: grey)
    let before = query(heading.where(level: 1)).filter(h => h.location().page() <= here().page())
    [#data.title #if before.len() > 0 [ · #before.last().body] #h(1fr) #data.running]
  },
  footer: context {
    set text(size: 8pt, fill: grey)
    [#data.program #h(1fr) Page #counter(page).display() of #counter(page).final().first()]
  },
)
// Sizes are in ems, so that the one-page form can set everything smaller.
#show heading.where(level: 1): set text(size: 1.05em)
#show heading.where(level: 2): set text(size: 1.1em)
#show heading.where(level: 3): set text(size: 1.08em)
#show heading: set text(fill: navy)
#show heading: set block(above: 1.1em, below: 0.6em)
#show heading.where(level: 2): set block(above: 1.3em, width: 100%, stroke: (bottom: 0.7pt + navy), inset: (bottom: 3pt))
#show heading.where(level: 4): set block(above: 0.9em, below: 0.4em)
#pdf.attach(
  data.attachment.name, bytes(data.attachment.text), relationship: "source", mime-type: "text/plain",
  description: "The inputs of this report. Betaform opens this file, and also the PDF itself. "
    + data.attachment.checksum,
)

#let small(body) = text(size: 0.86em, fill: grey, body)
#let verdict(status, body) = text(weight: "bold", fill: ink.at(status), body)

// A word that is longer than a line, such as a file's path, may break anywhere.
#let long-word = regex("\\S{45,}")
#let breakable(given) = given.replace(long-word, found => found.text.clusters().join("\u{200b}"))

#let words(given) = {
  if type(given) == str { breakable(given) }
  else if type(given) == array {
    for (base, lowered) in given { if lowered == "" { breakable(base) } else { emph(base); sub(lowered) } }
  }
  else if "symbol" in given {
    box(typeset(given.symbol), inset: (top: if "then" in given { 0.35em } else { 0pt }))
    words(given.at("then", default: ""))
  }
  else if "page_of" in given {
    let start = label("section-" + str(given.page_of))
    context link(start, str(locate(start).page()))
  }
  else if "bar" in given {
    let filled = rect(width: given.bar * 100%, height: 100%, fill: ink.at(given.ink), inset: 0pt)
    box({ box(width: 4.5em, height: 0.6em, fill: luma(222), align(left, filled)); h(0.6em); given.text })
  }
  else {
    verdict(given.ink, given.text)
    if "then" in given [#h(0.3em) #given.then]
    if "under" in given { linebreak(); small(words(given.under)) }
  }
}

// Each column gets the width of its longest text. Spare room is shared out, up to a limit. Beyond
// that a last column of text takes it. If there is none, the wide columns wrap.
#let shared-out(natural, room, most, ends-in-text) = {
  let spare = room - natural.sum()
  if spare >= 0pt {
    let widest = calc.max(..natural)
    if widest > room / 4 { return natural.map(w => if w == widest { 1fr } else { w + spare / natural.len() / 2 }) }
    let shared = natural.map(w => w + calc.min(spare / natural.len(), most))
    return if ends-in-text { shared.slice(0, -1) + (1fr,) } else { shared }
  }
  let wide = natural.filter(w => w > room / 7)
  if natural.sum() - wide.sum(default: 0pt) + wide.len() * room / 8 > room { return natural.len() }
  natural.map(w => if w > room / 7 { calc.pow(w.pt(), 0.8) * 1fr } else { w })
}

#let results(t, tight, sticky: false) = {
  let count = t.columns.len()
  let gap = if count > 9 { 0.4em } else { 0.6em }
  set text(size: if count > 13 { 0.68em } else if count > 12 { 0.8em } else { 0.9em })
  let titles = t.columns.map(title => text(weight: "bold", fill: navy, words(title)))
  let rows = t.rows.map(row => row.map(words))
  let sample = if rows.len() <= 60 or t.longest == () { rows } else { t.longest.map(n => rows.at(n)) }
  block(breakable: rows.len() > 12, sticky: sticky and rows.len() <= 12, layout(room => {
    let natural = range(count).map(n => {
      measure(stack(titles.at(n), ..sample.map(row => row.at(n)))).width + 2.1 * gap.to-absolute()
    })
    table(
      columns: shared-out(natural, room.width, 7em.to-absolute(), not t.numeric.last()),
      align: t.numeric.map(numeric => if numeric { right } else { left }),
      fill: (x, y) => if y == 0 { wash },
      stroke: (x, y) => (bottom: if y == 0 { 0.6pt + navy } else { rule }),
      inset: (x: gap, y: if tight { 0.26em } else { 0.38em }),
      table.header(..titles),
      ..rows.sum(default: ()),
    )
  }))
}

#let cards(each) = pad(left: 1.5pt, grid(
  columns: each.map(_ => 1fr), column-gutter: 0.8em, inset: 0.75em,
  ..each.map(((status, headline, lines)) => grid.cell(
    fill: ink.at(status).lighten(92%), stroke: (left: 3pt + ink.at(status)),
    {
      text(size: 1.15em, verdict(status, words(headline)))
      for line in lines { linebreak(); text(size: 0.9em, words(line)) }
    },
  )),
))

// The model has broken each formula into rows that fit, so nothing is scaled here.
#let worked(l, tight, sticky) = {
  let fitted = l.layouts.at(if tight { -1 } else { 0 })
  let status = if l.fails { "fail" } else { "pass" }
  let description = if l.description != "" { small(words(l.description)) }
  let aside = (
    if not fitted.caption { description },
    if l.clause != "" { small(l.clause) },
    if l.verdict != "" { verdict(status, l.verdict) },
  ).filter(each => each != none).join(h(1em))
  let rows = {
    set par(spacing: 0.45em)
    show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
    let lead(body) = box(width: l.symbol_room * 1em, align(right, body)) + h(0.28em)
    let decisions = fitted.decisions.map(row => small(box(typeset(row))))
    for (number, row) in fitted.rows.enumerate(start: 1) {
      par({
        lead(if number == 1 and l.symbol != none { typeset(l.symbol) })
        box(typeset(row))
        if fitted.beside and number == fitted.rows.len() { h(1em); decisions.join() }
      })
    }
    if not fitted.beside { for row in decisions { par(lead(none) + row) } }
  }
  let beside(body, place) = grid(
    columns: (1fr, if l.clause.len() > 70 { 1fr } else { auto }),
    column-gutter: 1em, align: (left + place, right + place), body, aside,
  )
  block(
    width: 100%, spacing: 0pt, breakable: fitted.rows.len() > 8, sticky: sticky,
    inset: (x: 0.3em, y: if tight { 0.24em } else { 0.36em }),
    fill: if l.concludes { ink.at(status).lighten(92%) },
    stroke: if l.ruled or (fitted.caption and not l.concludes) { (top: 0.3pt + luma(222)) },
    if fitted.caption { block(below: 0.4em, sticky: true, beside(description, top)); rows }
    else { beside(rows, horizon) },
  )
}

#let values(each) = if each != () {
  let cell((name, result, clause)) = {
    box(typeset(("row", name, ("sign", "="), result)))
    h(1fr)
    box(inset: (left: 0.5em), small(clause))
  }
  block(above: 0.5em, grid(
    columns: (1fr, 1fr, 1fr), inset: (x: 0.7em, y: 0.25em), stroke: (left: rule), ..each.map(cell),
  ))
}

#let fields(p) = {
  if p.title != "" { heading(level: 4, p.title) }
  grid(
    columns: (auto, 1fr), column-gutter: 1.2em, row-gutter: 0.55em,
    ..p.fields.map(((label, value)) => (text(fill: grey, words(label)), words(value))).sum(),
  )
}

#let part(p, tight: false, has-note: false) = {
  if p.kind == "title" { heading(level: 2, p.text) }
  else if p.kind == "heading" { heading(level: 3, words(p.text)) }
  else if p.kind == "subheading" {
    if tight {
      block(above: 0.6em, below: 0.25em, sticky: true, [#strong(p.text) #h(0.5em) #small(words(p.at("note", default: "")))])
    } else { heading(level: 4, p.text) }
  }
  else if p.kind == "text" { par(words(p.text)) }
  else if p.kind == "note" { par(small(words(p.text))) }
  else if p.kind == "lead" { block(sticky: true, below: 0.5em, small(words(p.text))) }
  else if p.kind == "opening" { block(sticky: true, below: 0.6em, words(p.text)) }
  else if p.kind == "finding" { block(sticky: true, [#verdict(p.ink, p.figures) #h(0.6em) #text(size: 0.9em, words(p.text))]) }
  else if p.kind == "warning" { pad(left: 1pt, block(inset: (left: 7pt, y: 2pt), stroke: (left: 2pt + ink.unresolved), [*Warning.* #words(p.text)])) }
  else if p.kind == "cards" { cards(p.cards) }
  else if p.kind == "table" { results(p, tight, sticky: has-note) }
  else if p.kind == "halves" {
    grid(columns: (1fr, 1fr), column-gutter: 1.2em, ..p.tables.map(t => results(t, tight)))
  }
  else if p.kind == "values" { values(p.values) }
  else if p.kind == "lines" {
    // A mode's few lines stay on one page with their verdict.
    let together = p.lines.any(l => l.concludes)
    for l in p.lines {
      // A condition that holds is worked in full, but in small type.
      if l.minor and not tight { text(size: 7.5pt, worked(l, true, false)) }
      else { worked(l, tight, together and not l.concludes) }
    }
  }
  else if p.kind == "fields" { fields(p) }
  else if p.kind == "figures" {
    block(above: 1.2em, grid(columns: (1fr,) * p.columns, gutter: 8pt, ..p.figures.map(f => block(breakable: false, {
      image(bytes(f.svg), format: "svg", width: 100%)
      v(-4pt)
      text(size: 7.5pt, fill: grey, words(f.caption))
    }))))
  }
}

#let title-block = {
  grid(
    columns: (1fr, auto), align: horizon,
    text(size: 1.8em, weight: "bold", fill: navy, data.title),
    if data.logo != "" { image(bytes(data.logo), format: "svg", height: 4.4em) },
  )
  let cell(label, value) = [#text(size: 0.78em, fill: grey, label) \ #value #hide[x]]
  table(
    columns: (1fr, 1fr, 1fr, 1.8fr, 1fr), stroke: 0.4pt + grey, inset: (x: 0.6em, y: 0.45em),
    cell(..data.job.at(0)), cell(..data.job.at(1)), cell(..data.signers.at(0)), cell("Signature", none), cell("Signed on", none),
    table.cell(colspan: 2, cell(..data.job.at(2))), cell(..data.signers.at(1)), cell("Signature", none), cell("Signed on", none),
  )
}

#let section(number, s, parts, tight) = {
  if data.summary.len() == 0 { title-block }
  heading(level: 1, if data.sections.len() > 1 [#number #h(0.4em) #s.name] else { s.name })
  [#metadata(number)#label("section-" + str(number))]
  for (p, next) in parts.zip(parts.slice(1) + ((kind: none),)) {
    part(p, tight: tight, has-note: next.kind == "note")
  }
}

// The steps are worked if they fit, and else give their results alone. If even those do not fit in
// the smallest type, the check runs on.
#let on-one-page(number, s) = layout(room => {
  let body((parts, size)) = text(size: size, section(number, s, parts, size <= 7.5pt or parts == s.brief))
  let filled(way) = measure(width: room.width, body(way)).height / room.height
  let parts = (s.parts, s.brief).find(parts => filled((parts, 7pt)) <= 1)
  if parts == none { return body((s.brief, 8.5pt)) }
  // The height grows at least as fast as the type, which spares measuring the largest sizes.
  let sizes = (9.5pt, 8.5pt, 8pt, 7.5pt, 7pt).filter(size => size <= 7pt / filled((parts, 7pt)))
  body(sizes.map(size => (parts, size)).find(way => filled(way) <= 1))
})

#if data.summary.len() > 0 {
  title-block
  heading(level: 1, [Summary])
  data.summary.map(part).join()
}
#for (number, s) in data.sections.enumerate(start: 1) {
  pagebreak(weak: true)
  if "brief" in s { on-one-page(number, s) } else { section(number, s, s.parts, false) }
}

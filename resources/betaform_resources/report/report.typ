#let ink = (pass: rgb("#14753f"), fail: rgb("#c62828"), unresolved: rgb("#946200"), study: rgb("#1565c0"))
#let grey = rgb("#566070")
#let rule = 0.4pt + rgb("#c5cad3")

#set document(title: data.title)
#set text(size: 9.5pt, number-type: "lining")
#set page(
  paper: data.paper,
  margin: (x: 19mm, top: 20mm, bottom: 20mm),
  header: context if counter(page).get().first() > 1 {
    set text(size: 8pt, fill: grey)
    [#data.title #h(1fr) #data.running]
  },
  footer: context {
    set text(size: 8pt, fill: grey)
    [#data.program #h(1fr) Page #counter(page).display() of #counter(page).final().first()]
  },
)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading: set block(above: 1.2em, below: 0.7em)

#let results(t) = {
  set text(size: if t.columns.len() > 9 { 7.5pt } else { 8.5pt })
  block(breakable: t.rows.len() > 12, table(
    columns: t.columns.len(),
    align: t.numeric.map(numeric => if numeric { right } else { left }),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { rule }),
    inset: (x: 5pt, y: 3.2pt),
    table.header(..t.columns.map(strong)),
    ..t.rows.flatten(),
  ))
}

#let card(status, body) = block(
  width: 100%, inset: 8pt, fill: ink.at(status).lighten(92%), stroke: (left: 3pt + ink.at(status)), body,
)

#let part(p) = {
  if p.kind == "heading" { heading(level: 2, p.text) }
  else if p.kind == "text" { par(p.text) }
  else if p.kind == "note" { par(text(size: 8.5pt, fill: grey, p.text)) }
  else if p.kind == "warning" { block(inset: (left: 7pt, y: 2pt), stroke: (left: 2pt + ink.unresolved), [*Warning.* #p.text]) }
  else if p.kind == "table" { results(p) }
  else if p.kind == "formulas" {
    set text(top-edge: "bounds", bottom-edge: "bounds")
    grid(
      columns: (auto, 1fr), column-gutter: 12pt, row-gutter: 9pt, align: horizon,
      ..p.rows.map(row => (text(fill: grey, row.label), layout(room => {
        let content = typeset(row.box)
        let width = measure(content).width
        if row.box.first() == "raw" or width <= room.width { content } else if width <= 1.5 * room.width {
          scale(room.width / width * 100%, reflow: true, box(width: width, content))
        } else { raw(row.text) }
      }))).flatten(),
    )
  }
  else if p.kind == "figures" {
    grid(columns: (1fr, 1fr), gutter: 8pt, ..p.figures.map(f => block(breakable: false, {
      image(bytes(f.svg), format: "svg", width: 100%)
      v(-6pt)
      text(size: 7.5pt, fill: grey, f.caption)
    })))
  }
}

#grid(
  columns: (1fr, auto), align: horizon,
  [#text(size: 10pt, fill: grey)[Reliability calculation] \ #text(size: 19pt, weight: "bold", data.title)],
  if data.logo != "" { image(bytes(data.logo), format: "svg", height: 16mm) },
)
#table(
  columns: data.title_block.map(_ => 1fr), stroke: rule, inset: 6pt,
  ..data.title_block.map(cell => [#text(size: 7.5pt, fill: grey, cell.first()) \ #cell.last() #v(4pt)]),
)

= Summary
#data.summary.map(part).join()

#for (number, section) in data.sections.enumerate(start: 1) {
  if data.sections.len() > 1 { pagebreak() }
  heading(level: 1, [#number #h(0.4em) #section.name])
  card(section.ink, {
    text(size: 12pt, weight: "bold", fill: ink.at(section.ink), section.headline)
    for line in section.lines { linebreak(); line }
  })
  section.parts.map(part).join()
}

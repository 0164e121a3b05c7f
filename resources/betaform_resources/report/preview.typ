#set page(width: auto, height: auto, margin: 2pt, fill: none)
#set text(size: 11pt, fill: rgb(data.ink), top-edge: "bounds", bottom-edge: "bounds")
#data.boxes.map(typeset).join(h(0.4em))

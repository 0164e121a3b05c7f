"""Copy, paste, clear, add, remove and move the selected rows of the sheet."""

from typing import cast

from PySide6.QtGui import QGuiApplication

from betaform import Check, InputError
from betaform_gui.actions import Keys, local_action
from betaform_gui.editors.tables import _to_clipboard as to_clipboard
from betaform_gui.models import clipboard
from betaform_gui.models.records import RowsModel
from betaform_gui.models.rows import CheckRows
from betaform_gui.sheet.model import SheetModel
from betaform_gui.sheet.part import NO_ROW, Cell, Line, Part, TablePart
from betaform_gui.sheet.unread import is_unread, with_unread
from betaform_gui.sheet.view import SheetView


class Sheet(SheetView):
    """This is the sheet with its commands. Each acts within the part that the cursor is in."""

    def __init__(self, sheet: SheetModel) -> None:
        super().__init__(sheet)
        self.cells.block_pasted.connect(self._paste_block)
        local_action(self, "&Copy", self.copy, Keys.Copy)
        local_action(self, "&Paste", self.paste, Keys.Paste)
        local_action(self, "C&lear", self.clear_cells, Keys.Delete)
        self.details_action = local_action(
            self, "Show or hide &details\tSpace", self.toggle_details
        )
        local_action(self, "&Add a row", self.add_row, "Ins")
        self.remove_action = local_action(self, "&Remove the row", self.remove_rows, "Ctrl+Del")
        self.up_action = local_action(self, "Move &up", lambda: self.move_rows(-1), "Alt+Up")
        self.down_action = local_action(self, "Move do&wn", lambda: self.move_rows(1), "Alt+Down")

    def _selected(self) -> list[tuple[int, Line, list[int]]]:
        """List the selected lines of the cursor's part, each with its number and columns."""
        found: dict[int, list[int]] = {}
        for index in self.selectionModel().selectedIndexes() if (place := self.place) else ():
            own = self.sheet.cell_at(index)
            if own and place and own[0].part is place[0].part and own[0].row != NO_ROW:
                found.setdefault(index.row(), []).append(index.column())
        return [
            (number, self.sheet.lines[number], sorted(found[number])) for number in sorted(found)
        ]

    def _rows(self) -> list[int]:
        return sorted({line.row for _, line, _ in self._selected()})

    def _whole_rows(self) -> RowsModel | None:
        """Return the model if whole rows are selected, by their names or their toggles."""
        for _, line, columns in self._selected():
            model = line.part.model
            keys = ("toggle", model.fields[0].key)
            if isinstance(model, RowsModel) and any(line.cells[c].key in keys for c in columns):
                return model
        return None

    def selectAll(self) -> None:
        """Select the rows of the cursor's part."""
        part = self.place[0].part if self.place else None
        own = [n for n, o in enumerate(self.sheet.lines) if o.part is part and o.row != NO_ROW]
        if own:
            self.select_lines(own[0], own[-1])

    def copy(self) -> None:
        """Copy whole rows with a header and only what was given, and other cells as shown."""
        if model := self._whole_rows():
            to_clipboard(clipboard.whole_rows(model, self._rows()))
        elif selected := self._selected():
            to_clipboard(
                [
                    [
                        self.sheet.looks(n)[c].text
                        for c in columns
                        if line.cells[c].style not in ("note", "link") or not line.cells[c].label
                    ]
                    for n, line, columns in selected
                ]
            )

    def paste(self) -> None:
        """Paste cells, a table with a header, or lines of `name = formula`."""
        if place := self.place:
            place[0].part.model.attempt(lambda: self._paste(*place), "Nothing was pasted. ")

    def _paste_block(self) -> None:
        self.leave_cell(keep=False)
        self.paste()

    def _paste(self, line: Line, cell: Cell) -> None:
        model, document = line.part.model, self.sheet.document
        text, item = QGuiApplication.clipboard().text(), document.check
        if not item or not (cells := clipboard.read_cells(text)):
            return
        is_single = len(cells) == 1 and len(cells[0]) == 1
        starts_row = cell.style != "field" or cell.key == "name"
        if not isinstance(model, RowsModel):
            if is_single:
                self.sheet.setData(self.currentIndex(), cells[0][0])
            return
        if "\t" not in text and (starts_row or (not is_single and "=" in text[1:])):
            for own in filter(str.strip, text.splitlines()):
                item = _with_pasted_line(item, line.part, model, own)
        else:
            item = cast("Check", clipboard.pasted(model, item, cells, *self._corner(model, line)))
        document.edit_item("paste", item)

    def _corner(self, model: RowsModel, line: Line) -> tuple[int, list[int]]:
        """Return the record that pasted cells start in, and the model's columns they fill."""
        part, check, selected = line.part, self.sheet.document.check, self._selected()
        assert check
        columns = part.columns_for(check) if isinstance(part, TablePart) else ()
        keys = [cell.key for cell in columns if cell.style == "field"]
        if selected:
            _, line, chosen = selected[0]
            own = [cell.key for cell in line.cells[chosen[0] :] if cell.style == "field"]
            keys = keys[keys.index(own[0]) :] if own and own[0] in keys else own
        return line.row if selected else len(model.records), list(map(model.column_of, keys))

    def clear_cells(self) -> None:
        """Empty the selected fields, or remove the rows whose names are selected."""
        item = self.sheet.document.current
        if self._whole_rows() or (self.place and is_unread(self.place[1])):
            self.remove_rows()
            return
        for _, line, columns in self._selected():
            model, cells = line.part.model, [line.cells[column] for column in columns]
            for field in (line.part.field(cell.key) for cell in cells if cell.style == "field"):
                if field.kind == "choice" and "" not in field.choices:
                    continue
                if not isinstance(model, RowsModel):
                    model.setData(model.index(line.row, model.column_of(field.key)), "")
                    item = self.sheet.document.current
                elif model.text(line.row, field):
                    changes = {field.key: model.parsed(field, "")}
                    item, row = model.row_for(item, changes, line.row)
                    item = model.with_changes(item, row, changes)
        if item:
            self.sheet.document.edit_item("clear cells", item)

    def add_row(self) -> None:
        """Go to the line in which the cursor's part takes a new row."""
        if place := self.place:
            self.go_to(place[0].part, NO_ROW, "new", edit=True)

    def remove_rows(self) -> None:
        """Remove the selected rows. Formulas keep their names, and so show what is missing."""
        self.leave_cell()
        if (place := self.place) and is_unread(place[1]):
            self.sheet.setData(self.currentIndex(), "")
        elif place and isinstance(model := place[0].part.model, RowsModel):
            model.attempt(lambda: model.remove(self._rows()))

    def move_rows(self, by: int) -> None:
        """Move the selected rows a place up (−1) or down (1). The cursor goes with them."""
        self.leave_cell()
        if not (place := self.place) or not isinstance(model := place[0].part.model, CheckRows):
            return
        (line, cell), rows = place, self._rows()
        if rows and model.move(rows, by):
            self.move_to(self.sheet.find(line.part, line.row + by, cell.key))
            moved = {row + by for row in rows}
            own = [
                n for n, o in enumerate(self.sheet.lines) if o.part is line.part and o.row in moved
            ]
            if len(rows) > 1:
                self.select_lines(own[0], own[-1])


def _with_pasted_line(check: Check, part: Part, model: RowsModel, text: str) -> Check:
    """Add the row that a line stands for, or keep the line as unread if it is faulty."""
    try:
        return cast("Check", model.with_line(check, text, pasted=True))
    except InputError as error:
        return with_unread(check, part, Cell("new"), text.strip(), error.problems[0].message)

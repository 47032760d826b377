"""The PDF report and the run sheets. Python lays out blocks as data, and `template.typ` typesets them with Typst."""

import marimo

__generated_with = "0.26.1"
app = marimo.App()

with app.setup:
    import marimo as mo
    import plotly.graph_objects as go


@app.cell
def _():
    slider = mo.ui.slider(0, 100, value=1)
    slider
    return (slider,)


@app.cell
def _(slider):
    go.Figure(go.Scatter(x=[0, 1, 2], y=[0, slider.value, 0]), layout={"title": {"text": f"value {slider.value}"}})


if __name__ == "__main__":
    app.run()

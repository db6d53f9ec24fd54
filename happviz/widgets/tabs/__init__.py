"""The tabs under the day in the working area. Each is a function that writes on a `TabPage`."""

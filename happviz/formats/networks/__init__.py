"""The files that hold roads, and how a scenario is laid on them."""

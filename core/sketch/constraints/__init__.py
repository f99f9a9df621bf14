"""The equations that each form of each constraint stands for. ``kinds.KINDS`` lists them."""

"""The tests themselves: thin objects that wire the layers below together."""

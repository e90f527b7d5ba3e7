"""What plan, predict, assess and etm show. A result comes as the mechanics give it, or as its JSON has it."""

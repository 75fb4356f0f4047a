"""Writers that turn a document into something to hand over."""

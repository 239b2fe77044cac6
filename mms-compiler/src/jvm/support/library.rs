//! The members of Java's class library that more than one class of the support uses.

use crate::jvm::code::{Member, constructor, method, static_field, static_method};

pub(super) const CONCAT: Member = method("java/lang/String.concat:(Ljava/lang/String;)Ljava/lang/String;");
pub(super) const CONTAINS: Member = method("java/lang/String.contains:(Ljava/lang/CharSequence;)Z");
pub(super) const FORMAT: Member =
    static_method("java/lang/String.format:(Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/String;");
pub(super) const INDEX_OF: Member = method("java/lang/String.indexOf:(I)I");
pub(super) const INT_TO_STRING: Member = static_method("java/lang/String.valueOf:(I)Ljava/lang/String;");
pub(super) const TO_STRING: Member = method("java/lang/Object.toString:()Ljava/lang/String;");

pub(super) const GET_BYTES: Member = method("java/lang/String.getBytes:(Ljava/nio/charset/Charset;)[B");
pub(super) const UTF8: Member =
    static_field("java/nio/charset/StandardCharsets.UTF_8:Ljava/nio/charset/Charset;");
pub(super) const WRITE_BYTES: Member = method("java/io/OutputStream.write:([B)V");

pub(super) const IS_PROPERTY_TRUE: Member =
    static_method("java/lang/Boolean.getBoolean:(Ljava/lang/String;)Z");
pub(super) const NEW_FILE: Member = constructor("java/io/File.<init>:(Ljava/lang/String;)V");
pub(super) const SYSTEM_EXIT: Member = static_method("java/lang/System.exit:(I)V");
